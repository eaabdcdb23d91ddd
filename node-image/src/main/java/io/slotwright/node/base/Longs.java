package io.slotwright.node.base;

/** Decimal integers as Redis reads and writes them: no plus sign, no leading zero, no spaces. */
public final class Longs {
    public static final int MAX_DIGITS = 20;

    private static final Slice MIN_VALUE = Slice.of(Long.toString(Long.MIN_VALUE));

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
        int width = value < 0 ? 2 : 1;
        for (long rest = value / 10; rest != 0; rest /= 10) {
            width++;
        }
        return width;
    }

    /** Writes the digits and returns the offset after them. */
    public static int write(long value, byte[] target, int offset) {
        int end = offset + width(value);
        int at = end;
        long rest = value;
        do {
            target[--at] = (byte) ('0' + Math.abs(rest % 10));
            rest /= 10;
        } while (rest != 0);
        if (value < 0) {
            target[offset] = '-';
        }
        return end;
    }
}
