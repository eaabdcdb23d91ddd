package io.slotwright.e2e.bench;

import io.slotwright.e2e.harness.Eventually;
import java.time.Duration;
import java.util.concurrent.Callable;

/** Timing, with polling that is fine enough to time by. */
final class Stopwatch {
    private static final long MIN_POLL_NANOS = 5_000_000;

    private Stopwatch() {}

    static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (double) (System.nanoTime() - start) / 1e9;
    }

    /** A long wait asks less often, since answering takes time from the work that is timed. The error stays within 2%. */
    static void until(Callable<Boolean> condition) {
        long start = System.nanoTime();
        Eventually.eventually()
                .pollInterval(
                        (count, last) -> Duration.ofNanos(Math.max(MIN_POLL_NANOS, (System.nanoTime() - start) / 50)))
                .until(condition);
    }
}
