package io.slotwright.node.cluster;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Keeps a connection to every node, and pings often enough to notice a silent one within the node timeout. */
final class Links {
    private static final int MAX_DIALS_PER_TICK = 32;
    private static final long REDIAL_MS = 100;
    private static final long MAX_REDIAL_MS = 500;
    private static final long RANDOM_PING_INTERVAL_MS = 1000;
    private static final int RANDOM_PING_CANDIDATES = 5;
    /** After this many dials without an answer, every other one goes to the node's hostname. */
    private static final int DIALS_BEFORE_HOSTNAME = 2;

    private final ClusterState state;
    private final Outbox outbox;
    private long randomPingAtMs;

    Links(ClusterState state, Outbox outbox) {
        this.state = state;
        this.outbox = outbox;
    }

    void tick() {
        List<Peer> peers = state.peers;
        if (peers.isEmpty()) {
            return;
        }
        int dials = 0;
        // A random start, so that dead nodes early in the list cannot use up the dials.
        int start = state.random.nextInt(peers.size());
        for (int i = 0; i < peers.size(); i++) {
            Peer peer = peers.get((start + i) % peers.size());
            if (peer.link != null) {
                keepAlive(peer, peer.link);
            } else if (dials < MAX_DIALS_PER_TICK && state.nowMs >= peer.nextDialAtMs) {
                dial(peer);
                dials++;
            }
        }
        if (state.nowMs >= randomPingAtMs) {
            randomPingAtMs = state.nowMs + RANDOM_PING_INTERVAL_MS;
            pingStalestOfAFew();
        }
    }

    private void keepAlive(Peer peer, Link link) {
        long now = state.nowMs;
        long halfTimeout = state.timeoutMs() / 2;
        if (peer.pingSentMs == 0) {
            if (now - peer.pongReceivedMs > halfTimeout) {
                outbox.ping(peer, 0);
            }
        } else if (now - link.createdAtMs > state.timeoutMs() && now - peer.pingSentMs > halfTimeout) {
            // The connection may be at fault rather than the node. Data from the node excuses a late pong, as when
            // it is queued behind pub/sub traffic, but not for ever: that data may come over the other connection.
            if (now - peer.heardAtMs > halfTimeout || now - peer.pingSentMs > 2 * state.timeoutMs()) {
                close(link);
            }
        }
    }

    private void pingStalestOfAFew() {
        Peer stalest = null;
        for (int i = 0; i < RANDOM_PING_CANDIDATES; i++) {
            Peer peer = state.peers.get(state.random.nextInt(state.peers.size()));
            if (peer.isConnected()
                    && peer.pingSentMs == 0
                    && (stalest == null || peer.pongReceivedMs < stalest.pongReceivedMs)) {
                stalest = peer;
            }
        }
        if (stalest != null) {
            outbox.ping(stalest, 0);
        }
    }

    void dial(Peer peer) {
        startWaiting(peer);
        String hostname = peer.names.hostname();
        boolean lost = peer.has(NodeFlags.NO_ADDRESS);
        // A pod keeps its name when its address changes, so the name finds it even if every address has changed.
        boolean byName = !hostname.isEmpty()
                && (lost || (peer.failedDials >= DIALS_BEFORE_HOSTNAME && peer.failedDials % 2 == 0));
        peer.failedDials++;
        peer.nextDialAtMs = state.nowMs + Math.min(MAX_REDIAL_MS, REDIAL_MS * peer.failedDials);
        if (peer.address.busPort() == 0 || (lost && !byName)) {
            return;
        }
        Link link = new Link(false, state.nowMs);
        link.peer = peer;
        link.byName = byName;
        peer.link = link;
        state.emit(new Effects.Dial(link, byName ? hostname : peer.address.ip(), peer.address.busPort()));
    }

    void connected(Link link, String remoteIp) {
        if (!link.closed && link.peer != null) {
            link.open = true;
            link.remoteIp = remoteIp;
            outbox.ping(link.peer, 0);
        }
    }

    /** Ties an inbound link to the node that spoke on it. An older one is a leftover of a broken connection. */
    void identify(Link link, Peer sender) {
        if (link.inbound && link.peer == null) {
            close(sender.inboundLink);
            link.peer = sender;
            sender.inboundLink = link;
            // It is back, so there is no reason to sit out the redial delay.
            if (sender.link == null) {
                sender.nextDialAtMs = 0;
            }
        }
    }

    void close(@Nullable Link link) {
        if (link != null && !link.closed) {
            state.emit(new Effects.Close(link));
            closed(link);
        }
    }

    void closed(Link link) {
        link.open = false;
        link.closed = true;
        Peer peer = link.peer;
        if (peer != null && peer.link == link) {
            peer.link = null;
            startWaiting(peer);
        } else if (peer != null && peer.inboundLink == link) {
            peer.inboundLink = null;
        }
    }

    /** A broken link or a dial counts as an unanswered ping, so the node timeout runs from a crash itself. */
    private void startWaiting(Peer peer) {
        if (peer.pingSentMs == 0) {
            peer.pingSentMs = state.nowMs;
        }
    }
}
