package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;

/** The packed hash of Redis 2.4 and before: fields and values in turn, each value with some unused bytes. */
final class Zipmap extends Elements {
    private static final int LONG_LENGTH = 254;

    private boolean atValue;

    Zipmap(Slice container) throws RdbException {
        super(container, "zipmap");
        // The count, which is not kept beyond 253.
        skip(1);
    }

    @Override
    boolean hasNext() throws RdbException {
        return !atEndMarker();
    }

    @Override
    Slice next() throws RdbException {
        check(hasNext());
        int first = nextByte();
        long length = first == LONG_LENGTH ? unsigned(Integer.BYTES) : first;
        int unused = atValue ? nextByte() : 0;
        atValue = !atValue;
        Slice element = bytes(length);
        skip(unused);
        return element;
    }
}
