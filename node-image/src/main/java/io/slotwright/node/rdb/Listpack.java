package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;

/** The packed container of Redis 7 and of streams: each element is followed by its own size, to be read backwards. */
final class Listpack extends Elements {
    static final int HEADER_BYTES = 6;
    static final int UNKNOWN_COUNT = 0xFFFF;
    static final int STRING_6_BITS = 0x80;
    static final int INT_13_BITS = 0xC0;
    static final int STRING_12_BITS = 0xE0;
    static final int STRING_32_BITS = 0xF0;
    static final int INT_16_BITS = 0xF1;
    static final int INT_24_BITS = 0xF2;
    static final int INT_32_BITS = 0xF3;
    static final int INT_64_BITS = 0xF4;

    private final long declaredCount;
    private long count;

    Listpack(Slice container) throws RdbException {
        super(container, "listpack");
        check(unsigned(Integer.BYTES) == container.length());
        declaredCount = unsigned(Short.BYTES);
    }

    /** How many bytes the trailing size takes. From two bytes on, the format switches one short of what would fit. */
    static int trailerBytes(int size) {
        int width = size < 1 << 7 ? 1 : 2;
        while (width > 1 && width < 5 && size >= (1 << (7 * width)) - 1) {
            width++;
        }
        return width;
    }

    @Override
    boolean hasNext() throws RdbException {
        boolean more = !atEndMarker();
        check(more || declaredCount == count || declaredCount == UNKNOWN_COUNT);
        return more;
    }

    @Override
    Slice next() throws RdbException {
        int before = remaining();
        Slice element = decode(nextByte());
        skip(trailerBytes(before - remaining()));
        count++;
        return element;
    }

    private Slice decode(int first) throws RdbException {
        if (first < STRING_6_BITS) {
            return number(first);
        }
        if (first < INT_13_BITS) {
            return bytes(first - STRING_6_BITS);
        }
        if (first < STRING_12_BITS) {
            return number((first << 8 | nextByte()) << 19 >> 19);
        }
        if (first < STRING_32_BITS) {
            return bytes((first - STRING_12_BITS) << 8 | nextByte());
        }
        if (first == STRING_32_BITS) {
            return bytes(unsigned(Integer.BYTES));
        }
        check(first <= INT_64_BITS);
        return number(signed(first == INT_64_BITS ? Long.BYTES : first - INT_16_BITS + Short.BYTES));
    }
}
