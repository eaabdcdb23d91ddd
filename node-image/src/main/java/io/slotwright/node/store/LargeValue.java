package io.slotwright.node.store;

/** A collection too large to lie packed in a page. Used only under its key's lock, unless a method says racy. */
public interface LargeValue {
    /** The heap that it takes, estimated in constant time. */
    long memoryBytes();

    /** A copy that shares nothing changeable. */
    LargeValue copy();

    /**
     * Makes the next of the {@link Prefetcher#MEMBER_STEPS} dependent loads that finding a member takes. It gets the
     * result of the step before. Safe without the lock.
     */
    default int racyStep(int step, int memberHash, int carried) {
        return 0;
    }

    /** No part of the value, such as a hash field, expires before this time. */
    default long nextExpiryMs() {
        return Long.MAX_VALUE;
    }
}
