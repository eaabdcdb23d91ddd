package io.slotwright.node.rdb;

import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;

/** Walks one of Redis's packed containers, checking every length against the container's own bytes. */
abstract class Elements {
    private final byte[] array;
    private final int end;
    private final String kind;

    /** Two views used in turn, so that a field is still there when its value has been read. */
    private final Slice[] views = {new Slice(), new Slice()};

    private final byte[] digits = new byte[2 * Longs.MAX_DIGITS];
    private int turn;
    private int at;

    Elements(Slice container, String kind) {
        this.kind = kind;
        array = container.array();
        at = container.offset();
        end = at + container.length();
    }

    abstract boolean hasNext() throws RdbException;

    /** The next element, an integer as its digits. The view is good until the second call from now. */
    abstract Slice next() throws RdbException;

    final long nextLong() throws RdbException {
        Slice text = next();
        check(Longs.isLong(text));
        return Longs.parseOrMin(text);
    }

    final void check(boolean sound) throws RdbException {
        if (!sound) {
            throw new RdbException("a value's " + kind + " is damaged");
        }
    }

    final int remaining() {
        return end - at;
    }

    /** For the containers that close with 0xFF, which must be their very last byte. */
    final boolean atEndMarker() throws RdbException {
        check(at < end);
        boolean marker = array[at] == (byte) 0xFF;
        check(!marker || remaining() == 1);
        return marker;
    }

    final void skip(long bytes) throws RdbException {
        check(bytes >= 0 && bytes <= remaining());
        at += (int) bytes;
    }

    /** Little-endian. */
    final long unsigned(int width) throws RdbException {
        skip(width);
        long value = 0;
        for (int back = 1; back <= width; back++) {
            value = value << 8 | (array[at - back] & 0xFF);
        }
        return value;
    }

    final long signed(int width) throws RdbException {
        int unusedBits = Long.SIZE - width * Byte.SIZE;
        return unsigned(width) << unusedBits >> unusedBits;
    }

    final int nextByte() throws RdbException {
        check(at < end);
        return array[at++] & 0xFF;
    }

    final Slice bytes(long length) throws RdbException {
        int start = at;
        skip(length);
        turn ^= 1;
        return views[turn].wrap(array, start, (int) length);
    }

    final Slice number(long value) {
        turn ^= 1;
        int start = turn * Longs.MAX_DIGITS;
        return views[turn].wrap(digits, start, Longs.write(value, digits, start) - start);
    }
}
