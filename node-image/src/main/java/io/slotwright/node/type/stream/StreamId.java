package io.slotwright.node.type.stream;

import io.slotwright.node.base.Longs;

/** The id of a stream entry. Both parts are unsigned. */
public record StreamId(long ms, long sequence) implements Comparable<StreamId> {
    public static final StreamId MIN = new StreamId(0, 0);
    public static final StreamId MAX = new StreamId(-1, -1);
    /** The longest text of an id. */
    public static final int MAX_TEXT_BYTES = 2 * Longs.MAX_DIGITS + 1;

    @Override
    public int compareTo(StreamId other) {
        return compareTo(other.ms, other.sequence);
    }

    int compareTo(long otherMs, long otherSequence) {
        return ms != otherMs ? Long.compareUnsigned(ms, otherMs) : Long.compareUnsigned(sequence, otherSequence);
    }

    public boolean isAfter(StreamId other) {
        return compareTo(other) > 0;
    }

    /** The id right after this one, which must not be {@link #MAX}. */
    public StreamId next() {
        return new StreamId(sequence == -1 ? ms + 1 : ms, sequence + 1);
    }

    /** The id right before this one, which must not be {@link #MIN}. */
    public StreamId previous() {
        return new StreamId(sequence == 0 ? ms - 1 : ms, sequence - 1);
    }

    /** Writes the text at the start of the array, and returns its length. */
    public int write(byte[] target) {
        int dash = writeUnsigned(ms, target, 0);
        target[dash] = '-';
        return writeUnsigned(sequence, target, dash + 1);
    }

    private static int writeUnsigned(long value, byte[] target, int offset) {
        if (value >= 0) {
            return Longs.write(value, target, offset);
        }
        int last = Longs.write(Long.divideUnsigned(value, 10), target, offset);
        return Longs.write(Long.remainderUnsigned(value, 10), target, last);
    }

    @Override
    public String toString() {
        return Long.toUnsignedString(ms) + "-" + Long.toUnsignedString(sequence);
    }
}
