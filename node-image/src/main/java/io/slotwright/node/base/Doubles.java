package io.slotwright.node.base;

import java.math.BigDecimal;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Floating-point numbers as Redis reads and writes them. */
public final class Doubles {
    private static final int MAX_TEXT_BYTES = 5 * 1024;
    private static final long MAX_EXACT_INTEGER = 1L << 53;
    private static final Pattern DECIMAL = Pattern.compile("[+-]?+(\\d++\\.?+\\d*+|\\.\\d++)([eE][+-]?+\\d++)?+");
    private static final Pattern HEXADECIMAL =
            Pattern.compile("[+-]?+0[xX](\\p{XDigit}++\\.?+\\p{XDigit}*+|\\.\\p{XDigit}++)([pP][+-]?+\\d++)?+");
    private static final Pattern INFINITE = Pattern.compile("[+-]?inf(inity)?", Pattern.CASE_INSENSITIVE);

    private Doubles() {}

    public static double parse(Slice text) {
        double value = parseOrNaN(text);
        if (Double.isNaN(value)) {
            throw CommandException.notAFloat();
        }
        return value;
    }

    /** As strtod over the whole text. NaN stands for what is no number, and for one too large or small to hold. */
    public static double parseOrNaN(Slice text) {
        long whole = Longs.parseOrMin(text);
        if (whole != Long.MIN_VALUE) {
            return (double) whole;
        }
        if (text.length() > MAX_TEXT_BYTES) {
            return Double.NaN;
        }
        String word = text.text();
        Matcher decimal = DECIMAL.matcher(word);
        if (decimal.matches()) {
            return unlessOutOfRange(Double.parseDouble(word), decimal.group(1));
        }
        Matcher hexadecimal = HEXADECIMAL.matcher(word);
        if (hexadecimal.matches()) {
            String withExponent = hexadecimal.group(2) == null ? word + "p0" : word;
            return unlessOutOfRange(Double.parseDouble(withExponent), hexadecimal.group(1));
        }
        if (INFINITE.matcher(word).matches()) {
            return word.charAt(0) == '-' ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
        }
        return Double.NaN;
    }

    private static double unlessOutOfRange(double value, String mantissa) {
        boolean underflow = value == 0 && mantissa.chars().anyMatch(digit -> digit != '0' && digit != '.');
        return underflow || Double.isInfinite(value) ? Double.NaN : value;
    }

    /** Whether {@link #format} gives the same text as the value cast to long. */
    public static boolean printsAsLong(double value) {
        return value == Math.rint(value) && Math.abs(value) <= (double) MAX_EXACT_INTEGER && !isNegativeZero(value);
    }

    private static boolean isNegativeZero(double value) {
        return Double.doubleToRawLongBits(value) == Long.MIN_VALUE;
    }

    /** The shortest text that reads back as the same value, laid out as Redis 7.2 lays it out. */
    public static String format(double value) {
        if (printsAsLong(value)) {
            return Long.toString((long) value);
        }
        if (Double.isNaN(value)) {
            return "nan";
        }
        String sign = value < 0 || isNegativeZero(value) ? "-" : "";
        if (value == 0 || Double.isInfinite(value)) {
            return sign + (value == 0 ? "0" : "inf");
        }
        BigDecimal shortest = BigDecimal.valueOf(Math.abs(value)).stripTrailingZeros();
        int scale = shortest.scale();
        int exponent = shortest.precision() - scale - 1;
        boolean plain = scale <= 0 ? scale > -8 : scale < 7 || Math.abs(exponent) < 4;
        if (plain) {
            return sign + shortest.toPlainString();
        }
        return sign
                + shortest.movePointLeft(exponent).stripTrailingZeros().toPlainString()
                + (exponent < 0 ? "e-" : "e+")
                + Math.abs(exponent);
    }
}
