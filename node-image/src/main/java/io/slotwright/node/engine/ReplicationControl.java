package io.slotwright.node.engine;

import org.jspecify.annotations.Nullable;

/** What the cluster needs from replication. No method blocks; a change of role takes effect shortly after. */
public interface ReplicationControl {
    /** Become a primary, keeping the data and letting followers resync partially. */
    void lead();

    /** Follow that address. With a node id, only once the node there has answered CLUSTER MYID with it. */
    void follow(String host, int port, @Nullable String expectedNodeId);

    /** Have no link, take no writes and refuse PSYNC until told to lead or follow. */
    void standBy();

    /** Of the last effect that this node has logged or applied. */
    long offset();

    /** Whether the link to the primary is up and past its first sync. */
    boolean isLinkUp();

    /** Whether the link has been up at all since the last change of role or primary. */
    boolean hasSynced();

    /** How long the link has been down: 0 while it is up, and Long.MAX_VALUE if this node has never had the data. */
    long linkDownMs();

    /** What the node found on its disk at start. */
    Recovered recovered();

    /** The source of the data that a node started with. */
    enum Recovered {
        NOTHING,
        /** An RDB file, or an append-only file that was turned off, which lacks whatever was written after it. */
        SNAPSHOT,
        /** An append-only file, or an RDB file written at shutdown. */
        EVERYTHING
    }
}
