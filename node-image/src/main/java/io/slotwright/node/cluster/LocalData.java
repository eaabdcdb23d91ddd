package io.slotwright.node.cluster;

import org.jspecify.annotations.Nullable;

/** What the protocol needs to know about the data beside it. Every method answers at once, without blocking. */
public interface LocalData {
    /** A {@link #restoredOffset} for data that has every acknowledged write, as an append-only file does. */
    long COMPLETE = Long.MAX_VALUE;

    /** How far the replication stream has been produced or applied. */
    long offset();

    boolean hasKeys();

    /** Whether the data is being replaced, from disk or by a full sync. */
    boolean loading();

    /** The primary whose stream is being applied now, or null. */
    @Nullable
    NodeId syncedWith();

    /** Whether the data is a copy of this primary's, although the link may have broken before anyone looked. */
    boolean hasSyncedWith(NodeId primary);

    /** The replication offset of what was loaded at start, or {@link #COMPLETE}. */
    long restoredOffset();
}
