package io.slotwright.node.engine;

import java.util.Arrays;

/** The calls of one command. Time is estimated from those calls that were timed. */
public final class CommandStats {
    /** Bucket n counts the timed calls that took up to 2^n microseconds. */
    public static final int BUCKETS = 31;

    long calls;
    long rejected;
    long failed;

    private final long[] buckets = new long[BUCKETS];
    private long timedCalls;
    private long timedNanos;

    void addTime(long nanos) {
        timedCalls++;
        timedNanos += nanos;
        buckets[Math.min(BUCKETS - 1, Long.SIZE - Long.numberOfLeadingZeros(Math.max(0, nanos - 1) / 1000))]++;
    }

    void add(CommandStats other) {
        calls += other.calls;
        rejected += other.rejected;
        failed += other.failed;
        timedCalls += other.timedCalls;
        timedNanos += other.timedNanos;
        Arrays.setAll(buckets, bucket -> buckets[bucket] + other.buckets[bucket]);
    }

    public long calls() {
        return calls;
    }

    public long rejected() {
        return rejected;
    }

    public long failed() {
        return failed;
    }

    public double microsPerCall() {
        return timedCalls == 0 ? 0 : (double) timedNanos / 1000 / (double) timedCalls;
    }

    public long micros() {
        return Math.round(microsPerCall() * (double) calls);
    }

    /** An estimate of how many calls took up to 2^bucket microseconds. */
    public long callsUpTo(int bucket) {
        long timed = Arrays.stream(buckets, 0, bucket + 1).sum();
        return timedCalls == 0 ? 0 : Math.round((double) timed / (double) timedCalls * (double) calls);
    }

    /** The upper bound of the bucket in which that share of calls is reached. */
    public long percentileMicros(double percent) {
        int bucket = 0;
        while (bucket < BUCKETS - 1 && (double) callsUpTo(bucket) < (double) calls * percent / 100) {
            bucket++;
        }
        return 1L << bucket;
    }
}
