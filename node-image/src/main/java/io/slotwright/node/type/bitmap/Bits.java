package io.slotwright.node.type.bitmap;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import java.util.Objects;

/** Counting, searching and changing the bits of a string. Bits beyond its end read as zero. Ranges include both ends. */
public final class Bits {
    private Bits() {}

    public static int get(Slice bytes, long bit) {
        long index = bit >>> 3;
        return index < bytes.length() ? bytes.byteAt((int) index) >>> (7 - (int) (bit & 7)) & 1 : 0;
    }

    /** The unsigned number in {@code width} bits, the highest first. */
    public static long read(Slice bytes, long firstBit, int width) {
        long value = 0;
        for (int i = 0; i < width; i++) {
            value = value << 1 | get(bytes, firstBit + i);
        }
        return value;
    }

    /** Writes the value's lowest {@code width} bits, which must lie within the string. */
    public static void write(Slice bytes, long firstBit, int width, long value) {
        byte[] array = bytes.array();
        for (int i = 0; i < width; i++) {
            long bit = firstBit + i;
            int at = bytes.offset() + Objects.checkIndex((int) (bit >>> 3), bytes.length());
            int mask = 0x80 >>> (int) (bit & 7);
            array[at] = (byte) ((value >>> (width - 1 - i) & 1) == 0 ? array[at] & ~mask : array[at] | mask);
        }
    }

    /** The range must lie within the string. */
    public static long count(Slice bytes, long firstBit, long lastBit) {
        long count = 0;
        long bit = firstBit;
        for (; bit <= lastBit && (bit & 7) != 0; bit++) {
            count += get(bytes, bit);
        }
        for (; lastBit - bit >= Long.SIZE - 1; bit += Long.SIZE) {
            count += Long.bitCount(word(bytes, bit));
        }
        for (; bit <= lastBit; bit++) {
            count += get(bytes, bit);
        }
        return count;
    }

    /** The first bit of this value in a range that lies within the string, or -1. */
    public static long find(Slice bytes, long firstBit, long lastBit, int wanted) {
        long withoutIt = wanted == 0 ? -1 : 0;
        long bit = firstBit;
        while (bit <= lastBit) {
            if ((bit & 7) == 0 && lastBit - bit >= Long.SIZE - 1 && word(bytes, bit) == withoutIt) {
                bit += Long.SIZE;
            } else if (get(bytes, bit) == wanted) {
                return bit;
            } else {
                bit++;
            }
        }
        return -1;
    }

    private static long word(Slice bytes, long bit) {
        return LittleEndian.getLong(bytes.array(), bytes.offset() + (int) (bit >>> 3));
    }
}
