package io.slotwright.node.engine;

/**
 * Decides, from one look at the heap each second, whether it is filling with data. G1 marks a heap each time that it has
 * used up its free share, and marking one that holds no garbage is all waste.
 */
final class GrowthPolicy {
    private static final long MIN_GROWTH_BYTES = 8L << 20;
    /** The young generation and the server's own objects. */
    private static final long BASE_BYTES = 64L << 20;
    /** The end of a growth costs a marking, which is not worth it for a short break. */
    private static final int LOOKS_TO_END = 3;

    private long lastDataBytes;
    private int looksLeft;

    boolean isFillingWithData(long usedBytes, long dataBytes) {
        if (usedBytes > dataBytes + dataBytes / 4 + BASE_BYTES) {
            looksLeft = 0;
        } else if (dataBytes - lastDataBytes >= MIN_GROWTH_BYTES) {
            looksLeft = LOOKS_TO_END;
        } else if (looksLeft > 0) {
            looksLeft--;
        }
        lastDataBytes = dataBytes;
        return looksLeft > 0;
    }
}
