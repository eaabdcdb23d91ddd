package io.slotwright.node.cluster;

import io.slotwright.node.base.HashSlot;

/**
 * Decides whether this node may serve: it must reach a majority of primaries and, under full coverage, see every slot
 * on a live node.
 *
 * <p>A primary that was away may have been replaced without knowing, and whatever it accepted would be lost. So after a
 * start, a time in the minority or a long stall, it first listens for a while. One without followers need not.
 */
final class Health {
    private static final long START_DELAY_MS = 2000;
    private static final long MIN_REJOIN_MS = 500;
    private static final long MAX_REJOIN_MS = 5000;

    private final ClusterState state;
    private final Recovery recovery;
    private long listenUntilMs;
    private boolean justStarted = true;
    private boolean inMinority;

    Health(ClusterState state, Recovery recovery) {
        this.state = state;
        this.recovery = recovery;
        listenUntilMs = state.nowMs + START_DELAY_MS;
    }

    void wasAway() {
        justStarted = false;
        listenUntilMs = state.nowMs + Math.clamp(state.timeoutMs(), MIN_REJOIN_MS, MAX_REJOIN_MS);
        state.healthOutdated = true;
    }

    void poll() {
        if (!state.healthOutdated && listenUntilMs == 0) {
            return;
        }
        state.healthOutdated = false;
        int voters = state.myself.isVoter() ? 1 : 0;
        int reachable = voters;
        boolean covered = state.slots.assigned() == HashSlot.COUNT;
        boolean hasFollower = false;
        boolean allAnswered = true;
        for (Peer peer : state.peers) {
            if (peer.isVoter()) {
                voters++;
                reachable += peer.isFailing() ? 0 : 1;
                covered &= !peer.has(NodeFlags.FAILED);
            }
            hasFollower |= peer.follows(state.myself);
            allAnswered &= peer.pongReceivedMs != 0;
        }
        boolean majority = reachable > voters / 2;
        boolean wasInMinority = inMinority;
        inMinority = !majority && voters > 0;
        if (inMinority || wasInMinority) {
            wasAway();
        }
        // After a start, an answer from everyone is all that waiting could bring.
        if (!state.myself.isVoter() || !hasFollower || state.nowMs >= listenUntilMs || (justStarted && allAnswered)) {
            listenUntilMs = 0;
        }
        state.mayBeReplaced = listenUntilMs != 0 || recovery.isActive();
        boolean ok = majority && (covered || !state.settings.requireFullCoverage()) && !state.mayBeReplaced;
        if (ok != state.clusterOk) {
            state.clusterOk = ok;
            state.note("Cluster state changed: " + (ok ? "ok" : "fail"));
        }
    }
}
