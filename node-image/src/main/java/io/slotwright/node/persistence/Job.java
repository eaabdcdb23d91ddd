package io.slotwright.node.persistence;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** The state of a background job of which one runs at a time, as INFO shows it. */
final class Job {
    private final AtomicBoolean running = new AtomicBoolean();
    private final AtomicLong successes = new AtomicLong();
    private final AtomicInteger failuresInARow = new AtomicInteger();
    private volatile long startedMs;
    private volatile long endedMs;
    private volatile long lastSeconds = -1;

    /** False if it is running already. */
    boolean begin() {
        boolean begun = running.compareAndSet(false, true);
        if (begun) {
            startedMs = System.currentTimeMillis();
        }
        return begun;
    }

    void end(boolean succeeded) {
        endedMs = System.currentTimeMillis();
        lastSeconds = (endedMs - startedMs) / 1000;
        if (succeeded) {
            successes.incrementAndGet();
            failuresInARow.set(0);
        } else {
            failuresInARow.incrementAndGet();
        }
        running.set(false);
    }

    /** It was called off, which is nobody's failure. */
    void withdraw() {
        running.set(false);
    }

    boolean isRunning() {
        return running.get();
    }

    int failuresInARow() {
        return failuresInARow.get();
    }

    /** After a failure it waits a second, and twice as long after each further one, up to the limit. */
    boolean mayRetry(long nowMs, long maxWaitMs) {
        int failures = failuresInARow.get();
        return failures == 0 || nowMs - endedMs >= Math.min(maxWaitMs, 500L << Math.min(failures, 20));
    }

    long successes() {
        return successes.get();
    }

    long lastSeconds() {
        return lastSeconds;
    }

    long currentSeconds() {
        return isRunning() ? (System.currentTimeMillis() - startedMs) / 1000 : -1;
    }

    String status() {
        return failuresInARow.get() == 0 ? "ok" : "err";
    }
}
