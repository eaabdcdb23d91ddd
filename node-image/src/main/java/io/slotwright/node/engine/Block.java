package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.ValueType;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a blocking command waits for. The command is run again whenever one of the keys changes and holds the type.
 *
 * @param timeoutMs how long from now; 0 is for ever
 * @param retry the words to run again, if they differ from the request's (XREAD resolves "$" first)
 * @param alsoWhenGone run again too when a key is deleted or takes another type, so that the command can refuse
 */
public record Block(
        List<Slice> keys,
        ValueType type,
        long timeoutMs,
        Consumer<Reply> timeoutReply,
        @Nullable Args retry,
        boolean alsoWhenGone) {

    /** The common case: the keys at these indexes, the last included, and a null array on timeout. */
    public static Block on(Args args, int firstKey, int lastKey, ValueType type, long timeoutMs) {
        List<Slice> keys =
                IntStream.rangeClosed(firstKey, lastKey).mapToObj(args::get).toList();
        return new Block(keys, type, timeoutMs, Reply::nilArray, null, false);
    }

    /** Reads a timeout in seconds, with decimals. */
    public static long parseSeconds(Slice text) {
        double seconds = Doubles.parseOrNaN(text);
        if (Double.isNaN(seconds)) {
            throw CommandException.error("timeout is not a float or out of range");
        }
        return checked((long) Math.ceil(seconds * 1000));
    }

    public static long parseMillis(Slice text) {
        return checked(Longs.parse(text, "timeout is not an integer or out of range"));
    }

    private static long checked(long timeoutMs) {
        if (timeoutMs < 0) {
            throw CommandException.error("timeout is negative");
        }
        if (timeoutMs > Long.MAX_VALUE - System.currentTimeMillis()) {
            throw CommandException.error("timeout is out of range");
        }
        return timeoutMs;
    }
}
