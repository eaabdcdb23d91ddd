package io.slotwright.node.store;

import io.slotwright.node.base.LittleEndian;

/**
 * The bytes of one record in a page, and its 32-bit address.
 *
 * <pre>
 *  0  flags (8 bits), then the access clock (24 bits)
 *  4  key length       in a free record: the next free record of its size
 *  8  value length     in a free record: the previous one
 * 12  size of the whole record, spare room included
 * 16  expiry time, if flagged; then the key; then the value, or the handle of a large one
 * </pre>
 */
final class Layout {
    static final int HEADER_BYTES = 16;
    static final int KEY_LENGTH = 4;
    static final int VALUE_LENGTH = 8;
    static final int SIZE = 12;

    static final int TYPE_MASK = 0x07;
    /** Equal to its own width, so that the flags give the key's offset without a branch. */
    static final int EXPIRES = 0x08;

    static final int LARGE = 0x10;
    static final int SNAPSHOT_MARK = 0x20;
    static final int DEAD = 0x40;

    static final int PAGE_BYTES = 128 * 1024;
    /** A larger record gets a page to itself. */
    static final int MAX_SHARED_RECORD_BYTES = PAGE_BYTES / 8;

    static final byte[] NO_PAGE = {};
    static final int NO_ADDRESS = 0;
    private static final int OFFSET_BITS = 14;
    private static final int ALIGNMENT_BITS = 3;
    static final int MAX_PAGES = 1 << (Integer.SIZE - OFFSET_BITS);

    private Layout() {}

    static int address(int pageId, int offset) {
        return pageId << OFFSET_BITS | offset >>> ALIGNMENT_BITS;
    }

    static int pageId(int address) {
        return address >>> OFFSET_BITS;
    }

    static int offset(int address) {
        return (address & ((1 << OFFSET_BITS) - 1)) << ALIGNMENT_BITS;
    }

    static int size(byte[] page, int record) {
        return LittleEndian.getInt(page, record + SIZE);
    }

    static int keyLength(byte[] page, int record) {
        return LittleEndian.getInt(page, record + KEY_LENGTH);
    }

    static int keyOffset(byte[] page, int record) {
        return record + HEADER_BYTES + (page[record] & EXPIRES);
    }

    static boolean isDead(byte[] page, int record) {
        return (page[record] & DEAD) != 0;
    }
}
