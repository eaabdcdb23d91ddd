package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;

/** The packed container of Redis 2.6 to 6.2: each element starts with the size of the one before it. */
final class Ziplist extends Elements {
    private static final int LONG_PREVIOUS_SIZE = 0xFE;
    private static final int INT_16_BITS = 0xC0;
    private static final int INT_32_BITS = 0xD0;
    private static final int INT_64_BITS = 0xE0;
    private static final int INT_24_BITS = 0xF0;
    private static final int IMMEDIATE_ZERO = 0xF1;
    private static final int INT_8_BITS = 0xFE;

    Ziplist(Slice container) throws RdbException {
        super(container, "ziplist");
        check(unsigned(Integer.BYTES) == container.length());
        // The last element's offset and the count, which a forward walk does not need.
        skip(Integer.BYTES + Short.BYTES);
    }

    @Override
    boolean hasNext() throws RdbException {
        return !atEndMarker();
    }

    @Override
    Slice next() throws RdbException {
        check(hasNext());
        if (nextByte() == LONG_PREVIOUS_SIZE) {
            skip(Integer.BYTES);
        }
        int first = nextByte();
        return switch (first >>> 6) {
            case 0 -> bytes(first);
            case 1 -> bytes((first & 0x3F) << 8 | nextByte());
            case 2 -> bytes(Integer.reverseBytes((int) unsigned(Integer.BYTES)));
            default -> number(integer(first));
        };
    }

    private long integer(int first) throws RdbException {
        return switch (first) {
            case INT_8_BITS -> signed(1);
            case INT_16_BITS -> signed(2);
            case INT_24_BITS -> signed(3);
            case INT_32_BITS -> signed(4);
            case INT_64_BITS -> signed(8);
            default -> {
                check(first >= IMMEDIATE_ZERO && first < INT_8_BITS);
                yield first - IMMEDIATE_ZERO;
            }
        };
    }
}
