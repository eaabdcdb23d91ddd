package io.slotwright.node.engine;

/**
 * Decides, from one look at the data each second, whether a flushed heap may be filled again. Memory that is given back
 * meanwhile has to be taken from the system anew. Deleted keys do not count: they leave their regions part full, and a
 * heap that kept its size would grow beside those.
 */
final class RefillPolicy {
    private static final long MIN_FALL_BYTES = 64L << 20;
    private static final long MIN_GROWTH_BYTES = 8L << 20;
    private static final int LOOKS_TO_GIVE_UP = 5;

    private long lastDataBytes;
    private long lastFlushes;
    private long formerDataBytes;
    private int looksLeft;

    /** Returns whether most of the data has been flushed since the last look. */
    boolean look(long dataBytes, long flushes) {
        long growth = dataBytes - lastDataBytes;
        boolean emptied = flushes != lastFlushes && -growth >= Math.max(MIN_FALL_BYTES, dataBytes);
        if (emptied) {
            formerDataBytes = lastDataBytes;
            looksLeft = LOOKS_TO_GIVE_UP;
        } else if (dataBytes >= formerDataBytes) {
            looksLeft = 0;
        } else if (looksLeft > 0) {
            looksLeft = growth >= MIN_GROWTH_BYTES ? LOOKS_TO_GIVE_UP : looksLeft - 1;
        }
        lastDataBytes = dataBytes;
        lastFlushes = flushes;
        return emptied;
    }

    boolean isExpected() {
        return looksLeft > 0;
    }
}
