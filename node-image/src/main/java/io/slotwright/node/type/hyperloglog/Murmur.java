package io.slotwright.node.type.hyperloglog;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;

/** MurmurHash64A with Redis's seed. Sketches can be merged only if every writer hashes alike. */
final class Murmur {
    static final int INDEX_BITS = 14;
    static final int RANK_BITS = Long.SIZE - INDEX_BITS;

    private static final long SEED = 0xADC83B19L;
    private static final long MULTIPLIER = 0xC6A4A7935BD1E995L;
    private static final int SHIFT = 47;

    private Murmur() {}

    static long hash(Slice element) {
        byte[] array = element.array();
        int end = element.offset() + element.length();
        long hash = SEED ^ (element.length() * MULTIPLIER);
        int at = element.offset();
        for (; end - at >= Long.BYTES; at += Long.BYTES) {
            hash = (hash ^ (mix(LittleEndian.getLong(array, at) * MULTIPLIER) * MULTIPLIER)) * MULTIPLIER;
        }
        if (at < end) {
            for (int i = at; i < end; i++) {
                hash ^= (array[i] & 0xFFL) << (Byte.SIZE * (i - at));
            }
            hash *= MULTIPLIER;
        }
        return mix(mix(hash) * MULTIPLIER);
    }

    private static long mix(long value) {
        return value ^ (value >>> SHIFT);
    }

    static int register(long hash) {
        return (int) hash & ((1 << INDEX_BITS) - 1);
    }

    /** The position of the lowest set bit above the register's index, from 1. */
    static int rank(long hash) {
        return Math.min(RANK_BITS, Long.numberOfTrailingZeros(hash >>> INDEX_BITS)) + 1;
    }
}
