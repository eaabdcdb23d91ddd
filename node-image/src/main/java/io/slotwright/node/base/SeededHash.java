package io.slotwright.node.base;

/** A multiply-and-fold hash with secrets drawn at start, so that no client can prepare colliding keys. */
public final class SeededHash {
    private static final long START = Ids.randomLong();
    private static final long LEFT = Ids.randomLong() | 1;
    private static final long RIGHT = Ids.randomLong() | 1;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    private SeededHash() {}

    public static int of(byte[] array, int offset, int length) {
        long state = START;
        int end = offset + length;
        int at = offset;
        for (; end - at > 16; at += 16) {
            state = fold(LittleEndian.getLong(array, at) ^ LEFT, LittleEndian.getLong(array, at + 8) ^ state);
        }
        long first = 0;
        long last = 0;
        // The two loads overlap when the rest is short; the length, mixed in below, tells such inputs apart.
        if (length >= 8) {
            first = LittleEndian.getLong(array, Math.min(at, end - 8));
            last = LittleEndian.getLong(array, end - 8);
        } else if (length >= 4) {
            first = LittleEndian.getInt(array, at);
            last = LittleEndian.getInt(array, end - 4);
        } else if (length > 0) {
            first = (array[at] & 0xFF) | (array[at + length / 2] & 0xFF) << 8 | (array[end - 1] & 0xFF) << 16;
        }
        return finish(fold(first ^ LEFT, last ^ state) + length);
    }

    public static int of(long value) {
        return finish(fold(value ^ LEFT, START));
    }

    private static int finish(long state) {
        return (int) ((fold(state ^ RIGHT, GOLDEN_RATIO) * GOLDEN_RATIO) >>> 32);
    }

    private static long fold(long left, long right) {
        return (left * right) ^ Math.unsignedMultiplyHigh(left, right);
    }
}
