package io.slotwright.e2e.bench;

import io.slotwright.e2e.harness.Eventually;
import java.time.Duration;
import java.util.concurrent.Callable;

/** Timing, with polling that is fine enough to time by. */
final class Stopwatch {
    private Stopwatch() {}

    static double seconds(Runnable work) {
        long start = System.nanoTime();
        work.run();
        return (double) (System.nanoTime() - start) / 1e9;
    }

    static void until(Callable<Boolean> condition) {
        Eventually.eventually().pollInterval(Duration.ofMillis(5)).until(condition);
    }
}
