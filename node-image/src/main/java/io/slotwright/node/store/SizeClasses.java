package io.slotwright.node.store;

/** Record sizes: steps of 8 bytes up to 256, then 16 steps for each doubling, so at most 6% is wasted. */
final class SizeClasses {
    private static final int FINE_LIMIT = 256;
    private static final int STEP_BITS = 4;
    static final int COUNT = indexOf(Layout.MAX_SHARED_RECORD_BYTES) + 1;

    private SizeClasses() {}

    static int roundUp(int bytes) {
        int step = bytes <= FINE_LIMIT || bytes > Layout.MAX_SHARED_RECORD_BYTES ? 8 : 1 << stepShift(bytes);
        return (bytes + step - 1) & -step;
    }

    /** The class of a size that is already rounded. */
    static int indexOf(int size) {
        if (size <= FINE_LIMIT) {
            return size >>> 3;
        }
        int shift = stepShift(size);
        return ((shift - 3) << STEP_BITS) + (size >>> shift);
    }

    private static int stepShift(int bytes) {
        return 31 - Integer.numberOfLeadingZeros(bytes - 1) - STEP_BITS;
    }
}
