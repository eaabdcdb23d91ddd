package io.slotwright.node.base;

import java.util.Arrays;

/** A growing byte array that is written at its end. Not thread-safe. */
public final class ByteSink {
    private static final int MAX_BYTES = Integer.MAX_VALUE - 16;

    private byte[] array;
    private int length;

    public ByteSink(int initialBytes) {
        array = new byte[initialBytes];
    }

    /** Valid until the next write. */
    public byte[] array() {
        return array;
    }

    public int length() {
        return length;
    }

    /** Cuts the contents short, or takes in bytes that the caller put into reserved room. */
    public void setLength(int newLength) {
        length = newLength;
    }

    /** Empties the sink, and gives its array back if that has grown beyond the limit. */
    public void reset(int maxKeptBytes) {
        length = 0;
        if (array.length > maxKeptBytes) {
            array = new byte[maxKeptBytes];
        }
    }

    /** Makes room for so many more bytes, and returns the array. */
    public byte[] reserve(int bytes) {
        if (bytes > array.length - length) {
            grow(bytes);
        }
        return array;
    }

    private void grow(int bytes) {
        long needed = (long) length + bytes;
        if (bytes < 0 || needed > MAX_BYTES) {
            throw CommandException.error("the data does not fit a buffer of 2 GB");
        }
        array = Heap.grow(array, length, Math.clamp(array.length * 3L / 2, (int) needed, MAX_BYTES));
    }

    public void put(int value) {
        reserve(1)[length++] = (byte) value;
    }

    public void put(byte[] source, int offset, int count) {
        System.arraycopy(source, offset, reserve(count), length, count);
        length += count;
    }

    public void put(byte[] source) {
        put(source, 0, source.length);
    }

    public void put(Slice source) {
        put(source.array(), source.offset(), source.length());
    }

    /** Drops the first bytes, moving the rest to the front. */
    public void discard(int count) {
        System.arraycopy(array, count, array, 0, length - count);
        length -= count;
    }

    public byte[] toBytes() {
        return Arrays.copyOf(array, length);
    }
}
