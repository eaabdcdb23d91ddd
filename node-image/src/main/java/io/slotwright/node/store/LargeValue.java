package io.slotwright.node.store;

/** A collection too large to lie packed in a page. Used only under its key's lock, unless a method says racy. */
public interface LargeValue {
    /** The heap that it takes, estimated in constant time. */
    long memoryBytes();

    /** A copy that shares nothing changeable. */
    LargeValue copy();

    /**
     * Loads what finding a member reads, up to so many dependent loads, and returns some of it. Safe without the lock.
     */
    default int racyTouch(int memberHash, int loads) {
        return 0;
    }

    /** No part of the value, such as a hash field, expires before this time. */
    default long nextExpiryMs() {
        return Long.MAX_VALUE;
    }
}
