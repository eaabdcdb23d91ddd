package io.slotwright.node.base;

import java.util.Arrays;

/** Decimal integers as Redis reads and writes them: no plus sign, no leading zero, no spaces. */
public final class Longs {
    public static final int MAX_DIGITS = 20;

    private static final Slice MIN_VALUE = Slice.of(Long.toString(Long.MIN_VALUE));

    private static final long[] POWERS_OF_TEN = new long[19];
    private static final int[] DIGIT_PAIRS = new int[100];

    static {
        Arrays.setAll(POWERS_OF_TEN, exponent -> Math.powExact(10L, exponent));
        Arrays.setAll(DIGIT_PAIRS, pair -> ('0' + pair / 10) | ('0' + pair % 10) << 8);
    }

    private Longs() {}

    public static boolean isLong(Slice text) {
        return parseOrMin(text) != Long.MIN_VALUE || MIN_VALUE.contentEquals(text);
    }

    public static long parse(Slice text) {
        long value = parseOrMin(text);
        if (value == Long.MIN_VALUE && !MIN_VALUE.contentEquals(text)) {
            throw CommandException.notAnInteger();
        }
        return value;
    }

    /** Refuses anything else with "ERR " and the given text. */
    public static long parse(Slice text, String error) {
        if (!isLong(text)) {
            throw CommandException.error(error);
        }
        return parseOrMin(text);
    }

    /** The value, or Long.MIN_VALUE both for that number and for what is no number. */
    public static long parseOrMin(Slice text) {
        byte[] array = text.array();
        int at = text.offset();
        int end = at + text.length();
        boolean negative = at < end && array[at] == '-';
        if (negative) {
            at++;
        }
        if (at == end || end - at > 19 || (array[at] == '0' && text.length() > 1)) {
            return Long.MIN_VALUE;
        }
        long value = 0;
        for (; at < end; at++) {
            int digit = array[at] - '0';
            if (digit < 0 || digit > 9) {
                return Long.MIN_VALUE;
            }
            value = value * 10 + digit;
        }
        // Nineteen digits fit 64 unsigned bits, so an overflow shows as a negative value.
        if (value < 0) {
            return Long.MIN_VALUE;
        }
        return negative ? -value : value;
    }

    /** How many bytes {@link #write} takes. */
    public static int width(long value) {
        if (value == Long.MIN_VALUE) {
            return MAX_DIGITS;
        }
        long magnitude = Math.abs(value) | 1;
        // 1233 / 4096 is the decimal logarithm of 2, so this is the count of digits or one less.
        int digits = ((Long.SIZE - Long.numberOfLeadingZeros(magnitude)) * 1233) >>> 12;
        return digits + (magnitude >= POWERS_OF_TEN[digits] ? 1 : 0) + (value < 0 ? 1 : 0);
    }

    /** Writes the digits and returns the offset after them. */
    public static int write(long value, byte[] target, int offset) {
        int end = offset + width(value);
        int at = end;
        // Negative, since Long.MIN_VALUE has no positive twin.
        long rest = value < 0 ? value : -value;
        while (rest <= -10) {
            long higher = rest / 100;
            at -= 2;
            LittleEndian.putShort(target, at, DIGIT_PAIRS[(int) (higher * 100 - rest)]);
            rest = higher;
        }
        if (rest != 0 || value == 0) {
            target[at - 1] = (byte) ('0' - rest);
        }
        if (value < 0) {
            target[offset] = '-';
        }
        return end;
    }
}
