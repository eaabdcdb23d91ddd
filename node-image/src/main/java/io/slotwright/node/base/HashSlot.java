package io.slotwright.node.base;

/** Maps a key to its cluster slot: CRC16 (XMODEM) of the key, or of its hash tag, modulo 16384. */
public final class HashSlot {
    public static final int COUNT = 16384;

    private static final int POLYNOMIAL = 0x1021;
    private static final long EVERY_BYTE = 0x0101010101010101L;
    /** Row n holds the CRC of a byte followed by n zero bytes, so eight bytes are folded without waiting on each other. */
    private static final char[] TABLE = buildTable();

    private HashSlot() {}

    public static int of(byte[] key, int offset, int length) {
        int end = offset + length;
        int open = indexOfOpeningBrace(key, offset, end);
        for (int close = open + 1; close < end; close++) {
            if (key[close] == '}') {
                return close == open + 1 ? slotOf(key, offset, end) : slotOf(key, open + 1, close);
            }
        }
        return slotOf(key, offset, end);
    }

    private static int indexOfOpeningBrace(byte[] key, int from, int end) {
        int at = from;
        for (; at + 8 <= end; at += 8) {
            long zeroAtBrace = LittleEndian.getLong(key, at) ^ (EVERY_BYTE * '{');
            if (((zeroAtBrace - EVERY_BYTE) & ~zeroAtBrace & (EVERY_BYTE << 7)) != 0) {
                break;
            }
        }
        while (at < end && key[at] != '{') {
            at++;
        }
        return at;
    }

    private static int slotOf(byte[] bytes, int from, int end) {
        int crc = 0;
        int at = from;
        for (; at + 8 <= end; at += 8) {
            long word = LittleEndian.getLong(bytes, at) ^ (crc >>> 8) ^ ((crc & 0xFF) << 8);
            crc = row(7, word)
                    ^ row(6, word >>> 8)
                    ^ row(5, word >>> 16)
                    ^ row(4, word >>> 24)
                    ^ row(3, word >>> 32)
                    ^ row(2, word >>> 40)
                    ^ row(1, word >>> 48)
                    ^ row(0, word >>> 56);
        }
        if (at + 4 <= end) {
            long word = LittleEndian.getInt(bytes, at) ^ (crc >>> 8) ^ ((crc & 0xFF) << 8);
            crc = row(3, word) ^ row(2, word >>> 8) ^ row(1, word >>> 16) ^ row(0, word >>> 24);
            at += 4;
        }
        for (; at < end; at++) {
            crc = ((crc << 8) & 0xFFFF) ^ row(0, (crc >>> 8) ^ bytes[at]);
        }
        return crc & (COUNT - 1);
    }

    private static int row(int row, long lowByte) {
        return TABLE[row << 8 | ((int) lowByte & 0xFF)];
    }

    private static char[] buildTable() {
        char[] table = new char[8 * 256];
        for (int value = 0; value < 256; value++) {
            int crc = value << 8;
            for (int row = 0; row < 8; row++) {
                for (int bit = 0; bit < 8; bit++) {
                    crc = ((crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : POLYNOMIAL)) & 0xFFFF;
                }
                table[row << 8 | value] = (char) crc;
            }
        }
        return table;
    }
}
