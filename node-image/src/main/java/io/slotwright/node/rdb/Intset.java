package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;

/** A set of integers as an array of one width. */
final class Intset extends Elements {
    private final int width;

    Intset(Slice container) throws RdbException {
        super(container, "intset");
        width = (int) unsigned(Integer.BYTES);
        check(width == Short.BYTES || width == Integer.BYTES || width == Long.BYTES);
        long count = unsigned(Integer.BYTES);
        check(count * width == remaining());
    }

    @Override
    boolean hasNext() {
        return remaining() > 0;
    }

    @Override
    Slice next() throws RdbException {
        return number(signed(width));
    }
}
