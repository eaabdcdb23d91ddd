package io.slotwright.node.cluster;

import org.jspecify.annotations.Nullable;

/** Decides on requests for this node's vote. A refusal is silence. */
final class Voter {
    private final ClusterState state;
    private final Outbox outbox;
    private final SlotClaims claims;

    Voter(ClusterState state, Outbox outbox, SlotClaims claims) {
        this.state = state;
        this.outbox = outbox;
        this.claims = claims;
    }

    void handleRequest(Link link, Peer candidate, Header request) {
        if (!state.myself.isVoter()) {
            return;
        }
        Peer primary = state.find(request.primary());
        String refusal = primary == null ? "its primary is unknown" : refusal(candidate, primary, request);
        if (primary == null || refusal != null) {
            state.note("No vote for " + candidate + " in epoch " + request.currentEpoch() + ": " + refusal);
            return;
        }
        state.lastVoteEpoch = state.currentEpoch;
        primary.votedFor = candidate.id;
        primary.votedAtMs = state.nowMs;
        state.changed();
        state.note("Voted for " + candidate + " in epoch " + state.currentEpoch);
        outbox.send(
                candidate.isConnected() ? candidate.link : link,
                outbox.message(MessageType.VOTE, 0, new Message.Empty()));
    }

    private @Nullable String refusal(Peer candidate, Peer primary, Header request) {
        boolean forced = request.has(Header.FORCE_VOTE);
        if (request.currentEpoch() < state.currentEpoch) {
            return "the epoch is over";
        }
        if (state.lastVoteEpoch >= state.currentEpoch) {
            return "already voted in this epoch";
        }
        if (!forced && !primary.has(NodeFlags.FAILED)) {
            return "its primary has not failed";
        }
        // Gives a winner time to be heard before a sibling can unseat it. The same candidate cannot unseat itself,
        // and a manual failover is somebody's wish, so neither has to wait.
        if (!forced
                && !candidate.id.equals(primary.votedFor)
                && state.nowMs - primary.votedAtMs < 2 * state.timeoutMs()) {
            return "voted for another follower of its primary just now";
        }
        Peer newer = claims.newerOwner(request.slots(), request.configEpoch());
        return newer == null ? null : "it claims slots that " + newer.id + " holds under a greater epoch";
    }
}
