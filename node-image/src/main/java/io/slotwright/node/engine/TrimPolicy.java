package io.slotwright.node.engine;

/** Decides, from one look at the heap each second, when trimming it is worth the work. */
final class TrimPolicy {
    private static final long MIN_GAIN_BYTES = 64L << 20;
    private static final int DATA_PER_MIN_GAIN = 8;
    /** A heap that fills faster is collected anyway, and would soon take back what it gave up. */
    private static final long QUIET_BYTES = 8L << 20;
    /** With twice the data, the heap that the launcher would allow if that were maxmemory. */
    private static final long SPARE_BYTES = 256L << 20;

    private long lastUsedBytes;
    private long lastDataBytes;
    /** The least overhead since the last trim began. Trimming again would not get below it. */
    private long settledOverheadBytes;
    /** The heap's size when it was last marked for being bloated. If it still has it, marking cannot shrink it. */
    private long markedCommittedBytes;

    /** Whether to mark a busy heap now. A yes counts as marked. */
    boolean isMarkingDue(long committedBytes, long usedBytes, long dataBytes) {
        boolean due = committedBytes != markedCommittedBytes && isBloated(committedBytes, usedBytes, dataBytes);
        markedCommittedBytes = due || committedBytes == markedCommittedBytes ? committedBytes : 0;
        return due;
    }

    /**
     * G1 sizes the heap when it marks, and by itself marks only a full one, so steady garbage makes it larger each time.
     * Marking it while a third is free shrinks it instead.
     */
    static boolean isBloated(long committedBytes, long usedBytes, long dataBytes) {
        return committedBytes > 2 * dataBytes + SPARE_BYTES && usedBytes < committedBytes / 3 * 2;
    }

    /** A yes counts as trimmed. */
    boolean isDue(long committedBytes, long usedBytes, long dataBytes) {
        boolean quiet = Math.abs(usedBytes - lastUsedBytes) + Math.abs(dataBytes - lastDataBytes) < QUIET_BYTES;
        lastUsedBytes = usedBytes;
        lastDataBytes = dataBytes;
        long overhead = Math.max(0, committedBytes - dataBytes);
        boolean due = quiet && overhead - settledOverheadBytes > MIN_GAIN_BYTES + dataBytes / DATA_PER_MIN_GAIN;
        settledOverheadBytes = due ? overhead : Math.min(settledOverheadBytes, overhead);
        return due;
    }
}
