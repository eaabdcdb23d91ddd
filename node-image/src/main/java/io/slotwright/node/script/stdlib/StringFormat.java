package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.FloatFormat;
import java.util.Locale;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.Varargs;

/** {@code string.format}: one conversion of C's printf at a time. */
final class StringFormat {
    private static final String FLAGS = "-+ #0";

    private final Arguments args;
    private final String template;
    private final Bytes out;
    private int at;
    private int argument = 1;
    private String flags = "";
    private int width;
    private int precision;

    private StringFormat(Arguments args) {
        this.args = args;
        this.template = args.text(1);
        this.out = new Bytes(args.machine());
    }

    static Varargs format(Arguments args) {
        return new StringFormat(args).run();
    }

    private LuaString run() {
        while (at < template.length()) {
            char c = template.charAt(at++);
            if (c != '%') {
                out.add(c);
            } else if (peek() == '%') {
                out.add(template.charAt(at++));
            } else {
                argument++;
                args.require(argument <= args.count(), argument, "no value");
                readModifiers();
                convert(peek());
                at++;
            }
        }
        return out.build();
    }

    private char peek() {
        return at < template.length() ? template.charAt(at) : 0;
    }

    private void readModifiers() {
        int start = at;
        while (FLAGS.indexOf(peek()) >= 0) {
            at++;
        }
        flags = template.substring(start, at);
        if (flags.length() > FLAGS.length()) {
            throw args.error("invalid format (repeated flags)");
        }
        width = readNumber();
        precision = -1;
        if (peek() == '.') {
            at++;
            precision = readNumber();
        }
    }

    private int readNumber() {
        int value = 0;
        for (int digits = 0; peek() >= '0' && peek() <= '9'; digits++) {
            if (digits == 2) {
                throw args.error("invalid format (width or precision too long)");
            }
            value = value * 10 + template.charAt(at++) - '0';
        }
        return value;
    }

    private void convert(char conversion) {
        int decimals = precision < 0 ? 6 : precision;
        switch (conversion) {
            case 'c' -> pad("", String.valueOf((char) (args.integer(argument) & 0xFF)), false);
            case 'd', 'i' -> signed(Long.toString(whole()));
            case 'u' -> digits("", Long.toUnsignedString(unsigned()));
            case 'o' -> digits(prefix("0"), Long.toOctalString(unsigned()));
            case 'x' -> digits(prefix("0x"), Long.toHexString(unsigned()));
            case 'X' -> digits(prefix("0X"), Long.toHexString(unsigned()).toUpperCase(Locale.ROOT));
            case 'e', 'E' -> fraction(FloatFormat.scientific(args.number(argument), decimals), conversion);
            case 'f' -> fraction(FloatFormat.fixed(args.number(argument), decimals), conversion);
            case 'g', 'G' -> fraction(FloatFormat.general(args.number(argument), decimals), conversion);
            case 'q' -> quote(args.string(argument));
            case 's' -> {
                String text = args.text(argument);
                pad("", precision >= 0 && precision < text.length() ? text.substring(0, precision) : text, false);
            }
            default -> throw args.error("invalid option '%" + (conversion == 0 ? "" : conversion) + "' to 'format'");
        }
    }

    private long whole() {
        double value = args.number(argument);
        return Math.abs(value) < 0x1p63 ? (long) value : Long.MIN_VALUE;
    }

    private long unsigned() {
        double value = args.number(argument);
        return value >= 0x1p63 ? (long) (value - 0x1p63) + Long.MIN_VALUE : (long) value;
    }

    private String prefix(String prefix) {
        return flags.contains("#") && unsigned() != 0 ? prefix : "";
    }

    private String sign(String number) {
        if (number.startsWith("-")) {
            return "-";
        }
        return flags.contains("+") ? "+" : flags.contains(" ") ? " " : "";
    }

    private static String magnitude(String number) {
        return number.startsWith("-") ? number.substring(1) : number;
    }

    private void signed(String number) {
        digits(sign(number), magnitude(number));
    }

    private void digits(String prefix, String digits) {
        pad(prefix, "0".repeat(Math.max(0, precision - digits.length())) + digits, precision < 0);
    }

    private void fraction(String number, char conversion) {
        String shown = Character.isUpperCase(conversion) ? number.toUpperCase(Locale.ROOT) : number;
        pad(sign(shown), magnitude(shown), Double.isFinite(args.number(argument)));
    }

    private void pad(String prefix, String body, boolean zeroFillable) {
        int fill = width - prefix.length() - body.length();
        if (flags.contains("-")) {
            out.add(prefix).add(body).repeat(' ', fill);
        } else if (zeroFillable && flags.contains("0")) {
            out.add(prefix).repeat('0', fill).add(body);
        } else {
            out.repeat(' ', fill).add(prefix).add(body);
        }
    }

    private void quote(LuaString string) {
        out.add('"');
        for (int i = 0; i < string.m_length; i++) {
            int c = string.luaByte(i);
            switch (c) {
                case '"', '\\', '\n' -> out.add('\\').add(c);
                case '\r' -> out.add("\\r");
                case 0 -> out.add("\\000");
                default -> out.add(c);
            }
        }
        out.add('"');
    }
}
