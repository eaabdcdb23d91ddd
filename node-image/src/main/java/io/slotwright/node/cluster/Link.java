package io.slotwright.node.cluster;

import org.jspecify.annotations.Nullable;

/**
 * One bus connection. Each pair of nodes has two, one dialled by each side, and a PONG returns on the connection that
 * carried its PING. The core creates links, and the shell maps each to a socket.
 */
public final class Link {
    final boolean inbound;
    final long createdAtMs;

    /** The node that was dialled or, on an inbound link, that has spoken. */
    @Nullable
    Peer peer;

    boolean open;
    boolean closed;
    /** Dialled by hostname, so that whoever answers says nothing about the node's stored address. */
    boolean byName;

    String remoteIp = "";
    String localIp = "";

    Link(boolean inbound, long createdAtMs) {
        this.inbound = inbound;
        this.createdAtMs = createdAtMs;
    }

    public boolean inbound() {
        return inbound;
    }

    public long createdAtMs() {
        return createdAtMs;
    }

    public @Nullable NodeId node() {
        return peer == null ? null : peer.id;
    }
}
