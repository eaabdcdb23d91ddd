package io.slotwright.node.simulation;

import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** Runs a simulation for many seeds. {@code -Dseed=N} replays one, and {@code -Dseeds=N} sets how many. */
public final class Seeds {
    private Seeds() {}

    public static void run(int defaultCount, LongConsumer simulation) {
        Long only = Long.getLong("seed");
        LongStream seeds =
                only == null ? LongStream.range(0, Long.getLong("seeds", defaultCount)) : LongStream.of(only);
        seeds.forEach(seed -> {
            try {
                simulation.accept(seed);
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("Replay with -Dseed=" + seed + ": " + e.getMessage(), e);
            }
        });
    }

    /** Whether one seed is being replayed, so that its log is worth printing. */
    public static boolean isReplay() {
        return Long.getLong("seed") != null;
    }
}
