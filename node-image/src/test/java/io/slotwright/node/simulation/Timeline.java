package io.slotwright.node.simulation;

import java.util.PriorityQueue;
import java.util.function.BooleanSupplier;

/** Simulated time. Events run in order of time, then of scheduling, so a seed replays exactly. */
public final class Timeline {
    private static final long START_MS = 1_700_000_000_000L;

    private record Event(long atMs, long order, Runnable action) implements Comparable<Event> {
        @Override
        public int compareTo(Event other) {
            return atMs != other.atMs ? Long.compare(atMs, other.atMs) : Long.compare(order, other.order);
        }
    }

    private final PriorityQueue<Event> events = new PriorityQueue<>();
    private long nowMs = START_MS;
    private long scheduled;

    public long nowMs() {
        return nowMs;
    }

    public void after(long delayMs, Runnable action) {
        events.add(new Event(nowMs + delayMs, scheduled++, action));
    }

    public void runFor(long durationMs) {
        long endMs = nowMs + durationMs;
        while (!events.isEmpty() && events.element().atMs() <= endMs) {
            Event event = events.remove();
            nowMs = event.atMs();
            event.action().run();
        }
        nowMs = endMs;
    }

    /** Runs in steps until the condition holds, and returns the simulated time that took. */
    public long runUntil(String what, long stepMs, long limitMs, BooleanSupplier condition) {
        long startMs = nowMs;
        while (!condition.getAsBoolean()) {
            if (nowMs - startMs >= limitMs) {
                throw new AssertionError("not within " + limitMs + " simulated ms: " + what);
            }
            runFor(stepMs);
        }
        return nowMs - startMs;
    }
}
