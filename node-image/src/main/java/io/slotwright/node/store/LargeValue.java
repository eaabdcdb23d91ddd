package io.slotwright.node.store;

/** A collection too large to lie packed in a page. Used only under its key's lock, unless a method says racy. */
public interface LargeValue {
    /** The heap that it takes, estimated in constant time. */
    long memoryBytes();

    /** A copy that shares nothing changeable. */
    LargeValue copy();

    /**
     * Makes the next of the {@link Prefetcher#MEMBER_STEPS} dependent loads that finding a member takes, for a range of
     * members. {@code carried} holds each one's result of the step before. Safe without the lock.
     */
    default void racyStep(int step, int[] memberHashes, int[] carried, int from, int to) {}

    /** No part of the value, such as a hash field, expires before this time. */
    default long nextExpiryMs() {
        return Long.MAX_VALUE;
    }
}
