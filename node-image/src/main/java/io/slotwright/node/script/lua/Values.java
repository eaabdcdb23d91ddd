package io.slotwright.node.script.lua;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.luaj.vm2.LuaValue.NIL;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaDouble;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaNumber;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** Conversions between Lua values and Java's. Java strings here hold one byte per char, so they are binary safe. */
public final class Values {
    private static final int MAX_EXACT_DIGITS = 15;
    private static final Pattern DECIMAL = Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");
    private static final Pattern HEX = Pattern.compile("[+-]?0[xX]\\p{XDigit}++(?:\\.\\p{XDigit}*+)?([pP][+-]?\\d++)?");
    private static final Pattern NOT_FINITE = Pattern.compile("(?i)[+-]?(?:inf|infinity|(nan))");

    private Values() {}

    public static LuaString string(String text) {
        return LuaString.valueUsing(text.getBytes(ISO_8859_1));
    }

    public static LuaString copyOf(byte[] array, int offset, int length) {
        byte[] copy = backing(length);
        System.arraycopy(array, offset, copy, 0, length);
        return LuaString.valueUsing(copy, 0, length);
    }

    /** LuaJ passes strings in shorter arrays through one static cache, which the threads would contend for. */
    static byte[] backing(int length) {
        return new byte[Math.max(length, 33)];
    }

    public static String text(LuaString string) {
        return new String(string.m_bytes, string.m_offset, string.m_length, ISO_8859_1);
    }

    public static LuaValue number(double value) {
        return LuaDouble.valueOf(value);
    }

    /** Identity, or the same bytes, or the same number: equality without metamethods. */
    @SuppressWarnings("ReferenceEquality")
    public static boolean same(LuaValue a, LuaValue b) {
        if (a instanceof LuaString left) {
            return b instanceof LuaString right && left.raweq(right);
        }
        return a instanceof LuaNumber ? b instanceof LuaNumber && a.todouble() == b.todouble() : a == b;
    }

    /** A string as it is, a number in Lua's {@code %.14g} form, and null for anything else. */
    public static @Nullable LuaString asString(LuaValue value) {
        if (value instanceof LuaString string) {
            return string;
        }
        return value instanceof LuaNumber ? string(FloatFormat.general(value.todouble(), 14)) : null;
    }

    /** A number as it is, a string read as C's {@code strtod} reads it, and nil for anything else. */
    public static LuaValue asNumber(LuaValue value) {
        if (value instanceof LuaNumber) {
            return value;
        }
        if (!(value instanceof LuaString string)) {
            return NIL;
        }
        long digits = plainDigits(string);
        return digits >= 0 ? LuaInteger.valueOf(digits) : parse(text(string).strip());
    }

    private static long plainDigits(LuaString string) {
        if (string.m_length == 0 || string.m_length > MAX_EXACT_DIGITS) {
            return -1;
        }
        long value = 0;
        for (int i = 0; i < string.m_length; i++) {
            int digit = string.luaByte(i) - '0';
            if (digit < 0 || digit > 9) {
                return -1;
            }
            value = value * 10 + digit;
        }
        return value;
    }

    private static LuaValue parse(String text) {
        if (DECIMAL.matcher(text).matches()) {
            return number(Double.parseDouble(text));
        }
        Matcher hex = HEX.matcher(text);
        if (hex.matches()) {
            return number(Double.parseDouble(hex.group(1) == null ? text + "p0" : text));
        }
        Matcher special = NOT_FINITE.matcher(text);
        if (!special.matches()) {
            return NIL;
        }
        double magnitude = special.group(1) == null ? Double.POSITIVE_INFINITY : Double.NaN;
        return number(text.startsWith("-") ? -magnitude : magnitude);
    }

    /** Takes ownership of the array. */
    public static Varargs list(LuaValue... values) {
        return LuaValue.varargsOf(values);
    }

    public static Varargs list(List<LuaValue> values) {
        return list(values.toArray(new LuaValue[0]));
    }

    public static LuaValue[] array(Varargs values) {
        LuaValue[] array = new LuaValue[values.narg()];
        Arrays.setAll(array, i -> values.arg(i + 1));
        return array;
    }
}
