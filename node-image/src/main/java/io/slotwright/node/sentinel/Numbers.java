package io.slotwright.node.sentinel;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import org.jspecify.annotations.Nullable;

/** Reads the numbers in commands, config lines and INFO. */
final class Numbers {
    /** Leaves room to add to and multiply any epoch or period. */
    static final long MAX = 1L << 53;

    private Numbers() {}

    static long parse(@Nullable String text, long otherwise) {
        long value = text == null ? Long.MIN_VALUE : Longs.parseOrMin(Slice.of(text));
        return value < -MAX || value > MAX ? otherwise : value;
    }

    static long atLeast(long min, String text, String complaint) {
        long value = parse(text, min - 1);
        if (value < min) {
            throw CommandException.error(complaint);
        }
        return value;
    }
}
