package io.slotwright.node.type;

import io.slotwright.node.base.Slice;

/** Unsigned numbers in seven bits a byte, lowest first. The high bit says that another byte follows. */
public final class Varint {
    private Varint() {}

    public static int width(long value) {
        // A formula would be worked out for every short string too, and delay the step to the next one.
        int width = 1;
        for (long rest = value >>> 7; rest != 0; rest >>>= 7) {
            width++;
        }
        return width;
    }

    /** Returns the offset after the number. */
    public static int write(byte[] array, int offset, long value) {
        return write(array, offset, value, 1);
    }

    /** Writes towards higher offsets if the step is 1, and towards lower ones if it is -1. */
    public static int write(byte[] array, int offset, long value, int step) {
        int at = offset;
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            array[at] = (byte) (rest | 0x80);
            at += step;
        }
        array[at] = (byte) rest;
        return at + step;
    }

    public static long read(byte[] array, int offset) {
        return read(array, offset, 1);
    }

    public static long read(byte[] array, int offset, int step) {
        byte first = array[offset];
        return first >= 0 ? first : readLong(array, offset, step);
    }

    private static long readLong(byte[] array, int offset, int step) {
        long value = 0;
        for (int at = offset, shift = 0; ; at += step, shift += 7) {
            value |= (array[at] & 0x7FL) << shift;
            if (array[at] >= 0) {
                return value;
            }
        }
    }

    /** What {@link #writeString} takes. */
    public static int stringWidth(Slice string) {
        return width(string.length()) + string.length();
    }

    /** Writes the length, then the bytes, and returns the offset after them. */
    public static int writeString(byte[] array, int offset, Slice string) {
        int start = write(array, offset, string.length());
        string.copyTo(array, start);
        return start + string.length();
    }

    /** Points the view at a string, and returns the offset after it. */
    public static int readString(byte[] array, int offset, Slice view) {
        int length = (int) read(array, offset);
        int start = offset + width(length);
        view.wrap(array, start, length);
        return start + length;
    }
}
