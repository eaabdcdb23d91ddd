package io.slotwright.node.rdb;

import io.slotwright.node.base.LittleEndian;

/** The checksum of RDB files and DUMP values: Jones's polynomial, reflected, starting at zero. */
final class Crc64 {
    private static final long REFLECTED_POLYNOMIAL = 0x95ac9329ac4bc9b5L;

    /** Row n holds the effect of a byte that n more bytes follow, so that eight are folded in at once. */
    private static final long[] TABLE = buildTable();

    private Crc64() {}

    static long update(long start, byte[] bytes, int offset, int length) {
        long crc = start;
        int at = offset;
        int end = offset + length;
        for (; end - at >= Long.BYTES; at += Long.BYTES) {
            long word = crc ^ LittleEndian.getLong(bytes, at);
            crc = (row(7, word) ^ row(6, word >>> 8))
                    ^ (row(5, word >>> 16) ^ row(4, word >>> 24))
                    ^ (row(3, word >>> 32) ^ row(2, word >>> 40))
                    ^ (row(1, word >>> 48) ^ row(0, word >>> 56));
        }
        for (; at < end; at++) {
            crc = (crc >>> 8) ^ row(0, crc ^ bytes[at]);
        }
        return crc;
    }

    private static long row(int row, long lowByte) {
        return TABLE[row << 8 | ((int) lowByte & 0xFF)];
    }

    private static long[] buildTable() {
        long[] table = new long[Long.BYTES << 8];
        for (int value = 0; value < 256; value++) {
            long crc = value;
            for (int shifted = 1; shifted <= Long.SIZE; shifted++) {
                crc = (crc >>> 1) ^ (-(crc & 1) & REFLECTED_POLYNOMIAL);
                if (shifted % Byte.SIZE == 0) {
                    table[(shifted / Byte.SIZE - 1) << 8 | value] = crc;
                }
            }
        }
        return table;
    }
}
