package io.slotwright.node.cluster;

/**
 * Keeps a restarted primary from leading while a follower holds more than it does.
 *
 * <p>A restart that is quicker than the node timeout causes no failover in Redis: the followers sync from the empty
 * primary, and the data is gone. Here the primary serves nothing and lets nobody sync until it has heard its followers.
 * If one holds more, that one is elected. An empty primary waits for a silent follower until that is forgotten; one
 * that loaded a snapshot waits for the node timeout.
 */
final class Recovery {
    private static final long REPEAT_MS = 200;
    /** How long a follower that holds data waits for a silent sibling that might hold more. */
    private static final long SIBLING_GRACE_MS = 1000;

    private final ClusterState state;
    private final Outbox outbox;
    private boolean active;
    private long loadedAtMs;
    private long repeatAtMs;

    Recovery(ClusterState state, Outbox outbox) {
        this.state = state;
        this.outbox = outbox;
        active = state.myself.isVoter() && !state.followersOf(state.myself).isEmpty();
    }

    boolean isActive() {
        return active;
    }

    void poll() {
        if (!active) {
            return;
        }
        if (!state.myself.isVoter()) {
            finish();
        } else if (!state.data.loading()) {
            if (loadedAtMs == 0) {
                loadedAtMs = state.nowMs;
                state.note("Restarted as a primary: serving nothing until my followers have said what they hold");
            }
            decide(state.nowMs - loadedAtMs);
        }
    }

    private void decide(long waitedMs) {
        boolean empty = !state.data.hasKeys();
        if (!empty && state.data.restoredOffset() == LocalData.COMPLETE) {
            finish();
            return;
        }
        Peer best = null;
        boolean allHeard = true;
        for (Peer follower : state.followersOf(state.myself)) {
            if (!follower.hasGossiped || follower.isFailing() || follower.said(Header.LOADING)) {
                allHeard = false;
            } else if (holdsMore(follower, empty) && (best == null || follower.offset > best.offset)) {
                best = follower;
            }
        }
        if (best != null) {
            if (allHeard || waitedMs >= SIBLING_GRACE_MS) {
                stepAsideFor(best);
            }
        } else if (!hasRival() && (allHeard || (!empty && waitedMs >= state.timeoutMs()))) {
            state.note("No follower is known to hold more than I do, so I lead again");
            finish();
        }
    }

    private boolean holdsMore(Peer follower, boolean empty) {
        boolean holdsData = follower.isSlotwright() ? follower.said(Header.HOLDS_DATA) : follower.offset > 0;
        return holdsData && (empty || follower.offset > state.data.restoredOffset());
    }

    /** A former follower that leads now, although we have not yet seen which slots it took. */
    private boolean hasRival() {
        Peer myself = state.myself;
        return state.peers.stream()
                .anyMatch(peer ->
                        peer.isVoter() && peer.sharesShardWith(myself) && peer.configEpoch > myself.configEpoch);
    }

    private void stepAsideFor(Peer follower) {
        if (state.nowMs < repeatAtMs || !follower.isConnected()) {
            return;
        }
        repeatAtMs = state.nowMs + REPEAT_MS;
        if (follower.isSlotwright()) {
            outbox.ping(follower, Header.PLEASE_REPLACE);
        } else {
            // Redis stands only against a failed primary, and takes that primary's own word for it.
            outbox.broadcastFailure(state.myself);
        }
    }

    private void finish() {
        active = false;
        state.healthOutdated = true;
    }
}
