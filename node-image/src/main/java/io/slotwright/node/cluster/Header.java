package io.slotwright.node.cluster;

import org.jspecify.annotations.Nullable;

/**
 * What every bus packet says about its sender.
 *
 * @param configEpoch of the sender or, from a follower, of its primary; so are {@code slots}
 * @param address its {@code ip} is empty unless the sender announces one
 * @param flags the three message flag bytes, first byte lowest
 * @param incarnation differs for each start of the sender; 0 from Redis
 * @param sequence rises with each packet of an incarnation, which orders the packets of a pair's two connections
 */
public record Header(
        NodeId sender,
        long currentEpoch,
        long configEpoch,
        long offset,
        SlotSet slots,
        @Nullable NodeId primary,
        NodeAddress address,
        int nodeFlags,
        boolean clusterOk,
        int flags,
        long incarnation,
        long sequence) {
    /** The sender has stopped taking writes, and {@code offset} is final. */
    static final int PAUSED = 1;
    /** Vote although the sender's primary has not failed. */
    static final int FORCE_VOTE = 2;

    static final int EXTENSIONS = 4;

    // Redis and Valkey neither set nor read the third flag byte.
    static final int HOLDS_DATA = 1 << 16;
    static final int LOADING = 2 << 16;
    /** From a primary to one follower: start a coordinated failover. */
    static final int PLEASE_SUCCEED = 4 << 16;
    /** From a restarted primary to one follower: you hold more than I do, so take over without waiting for me. */
    static final int PLEASE_REPLACE = 8 << 16;
    /** From a follower: its replication link is up. */
    static final int IN_SYNC = 16 << 16;

    boolean has(int flag) {
        return (flags & flag) != 0;
    }
}
