package io.slotwright.node.type.stream;

import io.slotwright.node.base.Blob;
import java.util.Collections;
import java.util.NavigableMap;
import java.util.TreeMap;

/** A named reader in a consumer group. */
public final class StreamConsumer {
    /** The time of activity of a consumer that has never been given an entry. */
    public static final long NEVER_ACTIVE = -1;

    final TreeMap<StreamId, PendingEntry> owned = new TreeMap<>();

    private final Blob name;
    private long seenAtMs;
    private long activeAtMs = NEVER_ACTIVE;

    StreamConsumer(Blob name, long seenAtMs) {
        this.name = name;
        this.seenAtMs = seenAtMs;
    }

    public Blob name() {
        return name;
    }

    /** When it last tried to read or claim. */
    public long seenAtMs() {
        return seenAtMs;
    }

    public void setSeenAtMs(long timeMs) {
        seenAtMs = timeMs;
    }

    /** When it last got an entry. */
    public long activeAtMs() {
        return activeAtMs;
    }

    public void setActiveAtMs(long timeMs) {
        activeAtMs = timeMs;
    }

    /** A view that cannot be changed. */
    public NavigableMap<StreamId, PendingEntry> pending() {
        return Collections.unmodifiableNavigableMap(owned);
    }
}
