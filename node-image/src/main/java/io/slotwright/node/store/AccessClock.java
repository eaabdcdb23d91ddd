package io.slotwright.node.store;

import java.util.concurrent.ThreadLocalRandom;

/**
 * Keeps each key's 24-bit access stamp: the second of its last use, or under an LFU policy the minute of its last
 * decay (16 bits) above a logarithmic counter (8 bits).
 */
public final class AccessClock {
    private static final int STAMP_MASK = (1 << 24) - 1;
    private static final int MINUTE_MASK = (1 << 16) - 1;
    private static final int MAX_FREQUENCY = 255;
    /** New keys start above zero, so that they get the time to be used before they are evicted. */
    private static final int INITIAL_FREQUENCY = 5;

    private volatile boolean countsFrequency;
    private volatile long logFactor;
    private volatile long decayMinutes;

    public void configure(boolean frequency, long newLogFactor, long newDecayMinutes) {
        logFactor = newLogFactor;
        decayMinutes = newDecayMinutes;
        countsFrequency = frequency;
    }

    public boolean countsFrequency() {
        return countsFrequency;
    }

    public void created(Entry entry, long nowMs) {
        if (countsFrequency) {
            setFrequency(entry, INITIAL_FREQUENCY, nowMs);
        } else {
            setIdleSeconds(entry, 0, nowMs);
        }
    }

    public void used(Entry entry, long nowMs) {
        if (!countsFrequency) {
            setIdleSeconds(entry, 0, nowMs);
            return;
        }
        int frequency = frequency(entry, nowMs);
        long odds = Math.max(0, frequency - INITIAL_FREQUENCY) * logFactor + 1;
        setFrequency(entry, ThreadLocalRandom.current().nextLong(odds) == 0 ? frequency + 1 : frequency, nowMs);
    }

    public long idleSeconds(Entry entry, long nowMs) {
        // Another thread's clock may be a second ahead; that must not read as the longest idle time of all.
        return Math.max(0, ((nowMs / 1000 + 2 - entry.accessStamp()) & STAMP_MASK) - 2);
    }

    public void setIdleSeconds(Entry entry, long seconds, long nowMs) {
        entry.setAccessStamp((int) (nowMs / 1000 - Math.min(seconds, STAMP_MASK - 2)) & STAMP_MASK);
    }

    public int frequency(Entry entry, long nowMs) {
        int stamp = entry.accessStamp();
        long idleMinutes = Math.max(0, ((nowMs / 60_000 + 1 - (stamp >>> 8)) & MINUTE_MASK) - 1);
        long period = decayMinutes;
        return (int) Math.max(0, (stamp & MAX_FREQUENCY) - (period == 0 ? 0 : idleMinutes / period));
    }

    public void setFrequency(Entry entry, int frequency, long nowMs) {
        entry.setAccessStamp((int) (nowMs / 60_000 & MINUTE_MASK) << 8 | Math.min(frequency, MAX_FREQUENCY));
    }
}
