package io.slotwright.node.command.stream;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.engine.Call;
import io.slotwright.node.resp.Args;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;

/** The options that XADD and XTRIM share. */
final class Trimming {
    private static final long NOT_GIVEN = -1;
    private static final int DEFAULT_LIMIT_BLOCKS = 100;
    private static final long MAX_DEFAULT_LIMIT = 1_000_000;

    private long maxLength = Long.MAX_VALUE;
    private StreamId minId = StreamId.MIN;
    private long limit = NOT_GIVEN;
    private boolean wanted;
    private boolean approximate;

    /** Returns the index after the option at this one, or the same index if there is none. */
    int parseOption(Args args, int index) {
        if (index + 1 == args.count()) {
            return index;
        }
        if (args.is(index, "LIMIT")) {
            limit = notNegative(args, index + 1, "LIMIT");
            return index + 2;
        }
        boolean byLength = args.is(index, "MAXLEN");
        if (!byLength && !args.is(index, "MINID")) {
            return index;
        }
        if (wanted) {
            throw CommandException.error("syntax error, MAXLEN and MINID options at the same time are not compatible");
        }
        wanted = true;
        int at = index + 1;
        if (at + 1 < args.count() && (args.is(at, "~") || args.is(at, "="))) {
            approximate = args.is(at++, "~");
        }
        if (byLength) {
            maxLength = notNegative(args, at, "MAXLEN");
        } else {
            minId = StreamIds.parse(args.get(at));
        }
        return at + 1;
    }

    private static long notNegative(Args args, int index, String option) {
        long value = args.longAt(index);
        if (value < 0) {
            throw CommandException.error("The " + option + " argument must be >= 0.");
        }
        return value;
    }

    void validate(Call call, boolean required) {
        if (limit > 0 && !wanted) {
            throw CommandException.error("syntax error, LIMIT cannot be used without specifying a trimming strategy");
        }
        if (required && !wanted) {
            throw CommandException.error("syntax error, XTRIM must be called with a trimming strategy");
        }
        // Redis replicates an approximate trim as an exact one, and leaves its LIMIT in.
        if (limit != NOT_GIVEN && !approximate && call.client().isNormal()) {
            throw CommandException.error("syntax error, LIMIT cannot be used without the special ~ option");
        }
    }

    /** Returns how many entries went. Where blocks end is a node's own affair, so replicate the length that is left. */
    long apply(StreamLog stream, int blockEntries) {
        if (!wanted) {
            return 0;
        }
        long most =
                limit == NOT_GIVEN ? Math.min(MAX_DEFAULT_LIMIT, (long) DEFAULT_LIMIT_BLOCKS * blockEntries) : limit;
        return stream.trim(maxLength, minId, approximate, approximate && most > 0 ? most : Long.MAX_VALUE);
    }
}
