package io.slotwright.node.rdb;

import io.slotwright.node.base.LittleEndian;

/** The checksum of RDB files and DUMP values: Jones's polynomial, reflected, starting at zero. */
final class Crc64 {
    private static final long REFLECTED_POLYNOMIAL = 0x95ac9329ac4bc9b5L;

    private static final int ROWS = 2 * Long.BYTES;

    /** Row n holds the effect of a byte that n more bytes follow, so that sixteen are folded in at once. */
    private static final long[] TABLE = buildTable();

    private Crc64() {}

    static long update(long start, byte[] bytes, int offset, int length) {
        long crc = start;
        int at = offset;
        int end = offset + length;
        for (; end - at >= ROWS; at += ROWS) {
            long later = rows(0, LittleEndian.getLong(bytes, at + Long.BYTES));
            crc = later ^ rows(Long.BYTES, crc ^ LittleEndian.getLong(bytes, at));
        }
        for (; at < end; at++) {
            crc = (crc >>> 8) ^ row(0, crc ^ bytes[at]);
        }
        return crc;
    }

    /** The effect of eight bytes that so many more follow. */
    private static long rows(int following, long word) {
        return ((row(following + 7, word) ^ row(following + 6, word >>> 8))
                        ^ (row(following + 5, word >>> 16) ^ row(following + 4, word >>> 24)))
                ^ ((row(following + 3, word >>> 32) ^ row(following + 2, word >>> 40))
                        ^ (row(following + 1, word >>> 48) ^ row(following, word >>> 56)));
    }

    private static long row(int row, long lowByte) {
        return TABLE[(row << 8) + ((int) lowByte & 0xFF)];
    }

    private static long[] buildTable() {
        long[] table = new long[ROWS << 8];
        for (int value = 0; value < 256; value++) {
            long crc = value;
            for (int shifted = 1; shifted <= ROWS * Byte.SIZE; shifted++) {
                crc = (crc >>> 1) ^ (-(crc & 1) & REFLECTED_POLYNOMIAL);
                if (shifted % Byte.SIZE == 0) {
                    table[(shifted / Byte.SIZE - 1) << 8 | value] = crc;
                }
            }
        }
        return table;
    }
}
