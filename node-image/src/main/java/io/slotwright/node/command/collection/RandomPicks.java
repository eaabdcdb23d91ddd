package io.slotwright.node.command.collection;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.resp.Args;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;

/** Uniform random choice of positions, for SRANDMEMBER, SPOP, HRANDFIELD and ZRANDMEMBER. */
public final class RandomPicks {
    /** A negative count asks for repeats, so nothing but this bounds the work and the reply. */
    private static final long MAX_REPEATED_PICKS = 1 << 24;

    private RandomPicks() {}

    /** Reads "key count [keyword]". The keyword, if there is a fourth word, asks for pairs. */
    public static long parseCount(Args args, String pairsKeyword) {
        long count = args.longAt(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        boolean pairs = args.count() > 3;
        if (args.count() > 4 || (pairs && !args.is(3, pairsKeyword))) {
            throw CommandException.syntax();
        }
        if (count < -MAX_REPEATED_PICKS || (pairs && count > Long.MAX_VALUE / 2)) {
            throw CommandException.error("value is out of range");
        }
        return count;
    }

    public static int one(int size) {
        return ThreadLocalRandom.current().nextInt(size);
    }

    /** How many positions {@link #pick} gives. */
    public static int total(int size, long count) {
        return size == 0 ? 0 : (int) (count < 0 ? -count : Math.min(count, size));
    }

    /** Picks distinct positions, or with a negative count positions that may repeat. */
    public static void pick(int size, long count, IntConsumer picked) {
        int total = total(size, count);
        if (count < 0 || total == size) {
            for (int i = 0; i < total; i++) {
                picked.accept(count < 0 ? one(size) : i);
            }
            return;
        }
        // A shuffle that stops early, and records only the positions that it has disturbed.
        Map<Integer, Integer> moved = new HashMap<>();
        for (int left = size; left > size - total; left--) {
            int position = one(left);
            picked.accept(moved.getOrDefault(position, position));
            moved.put(position, moved.getOrDefault(left - 1, left - 1));
        }
    }
}
