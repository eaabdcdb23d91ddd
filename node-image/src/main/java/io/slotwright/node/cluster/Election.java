package io.slotwright.node.cluster;

import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A follower's bid to replace its primary.
 *
 * <p>Redis waits 0.5 to 1 s before asking, so that the failure reaches the voters first and two followers seldom ask
 * together. Here the candidate sends the failure ahead of its request on the same connection, and ranks break every tie,
 * so the best follower asks at once.
 */
final class Election {
    /** Long enough for a better follower to win and be heard. */
    private static final long SIBLING_DELAY_MS = 500;
    /** Keeps the elections of shards that fail together in separate epochs. */
    private static final long SHARD_DELAY_MS = 150;

    private static final long FIRST_RETRY_MS = 500;
    private static final long MIN_WINDOW_MS = 2000;

    private sealed interface Phase {}

    private record Idle() implements Phase {}

    private record Waiting(long sinceMs) implements Phase {}

    private record Asking(long epoch, boolean forced, long askedAtMs, long retryAtMs, Set<NodeId> votes)
            implements Phase {}

    private final ClusterState state;
    private final Outbox outbox;
    private final Roles roles;
    private final Handover handover;
    private Phase phase = new Idle();
    private @Nullable NodeId replacing;
    private int attempts;

    Election(ClusterState state, Outbox outbox, Roles roles, Handover handover) {
        this.state = state;
        this.outbox = outbox;
        this.roles = roles;
        this.handover = handover;
    }

    boolean isWaiting() {
        return phase instanceof Waiting;
    }

    void poll() {
        Peer primary = state.myPrimary();
        boolean forced = handover.mayStand();
        if (primary == null || primary.slotCount == 0 || !(forced || mayReplace(primary))) {
            replacing = null;
            phase = new Idle();
            return;
        }
        if (!primary.id.equals(replacing) || (forced && phase instanceof Asking asking && !asking.forced())) {
            replacing = primary.id;
            attempts = 0;
            phase = new Waiting(state.nowMs);
        }
        boolean due = switch (phase) {
            case Idle _ -> false;
            case Waiting waiting -> forced || state.nowMs >= waiting.sinceMs() + delayMs(primary);
            case Asking asking -> state.nowMs >= asking.retryAtMs();
        };
        if (due) {
            ask(primary, forced);
        }
    }

    private boolean mayReplace(Peer primary) {
        if (!primary.has(NodeFlags.FAILED) || state.settings.noFailover() || state.data.loading()) {
            return false;
        }
        long limitMs = state.settings.maxLinkDownMs();
        if (limitMs == 0) {
            return state.syncedAtMs != 0 || state.holdsData();
        }
        // The node timeout passed before anyone could know, so it does not count as staleness.
        return state.syncedAtMs != 0 && state.nowMs - state.syncedAtMs - state.timeoutMs() <= limitMs;
    }

    private long delayMs(Peer primary) {
        long offset = state.offset();
        int betterSiblings = 0;
        int earlierShards = 0;
        for (Peer peer : state.peers) {
            if (peer.follows(primary) && !peer.isFailing() && !peer.has(NodeFlags.NO_FAILOVER)) {
                boolean better =
                        peer.offset > offset || (peer.offset == offset && peer.id.compareTo(state.myself.id) < 0);
                betterSiblings += better ? 1 : 0;
            } else if (peer.isVoter() && looksDown(peer) && peer.id.compareTo(primary.id) < 0) {
                earlierShards++;
            }
        }
        return betterSiblings * SIBLING_DELAY_MS + earlierShards * SHARD_DELAY_MS;
    }

    /** Includes a node that is about to be suspected: those that crash together are noticed a tick or two apart. */
    private boolean looksDown(Peer peer) {
        return peer.isFailing() || (peer.pingSentMs != 0 && state.nowMs - peer.pingSentMs > state.timeoutMs() / 2);
    }

    private void ask(Peer primary, boolean forced) {
        state.currentEpoch++;
        state.changed();
        // Votes may have split, so try again soon; then back off to Redis's pace, in case they are merely slow.
        long retryMs = Math.min(FIRST_RETRY_MS << Math.min(attempts++, 16), 2 * windowMs());
        retryMs += state.random.nextLong(FIRST_RETRY_MS) + (forced ? 0 : delayMs(primary));
        phase = new Asking(state.currentEpoch, forced, state.nowMs, state.nowMs + retryMs, new HashSet<>());
        state.note("Asking for votes in epoch " + state.currentEpoch + " to replace " + primary);
        // Only a primary that is silent here too: a stale flag must not be spread as news.
        if (!forced && primary.pingSentMs != 0) {
            outbox.broadcastFailure(primary);
        }
        Message request = outbox.message(MessageType.VOTE_REQUEST, forced ? Header.FORCE_VOTE : 0, new Message.Empty());
        outbox.broadcast(request, peer -> true);
    }

    private long windowMs() {
        return Math.max(2 * state.timeoutMs(), MIN_WINDOW_MS);
    }

    void handleVote(Peer voter, Header vote) {
        // The bid may have lapsed since the last tick, as when a manual failover has run out of time.
        poll();
        Peer primary = state.myPrimary();
        if (primary != null
                && phase instanceof Asking asking
                && voter.isVoter()
                && vote.currentEpoch() == asking.epoch()
                && state.nowMs - asking.askedAtMs() <= windowMs()
                && asking.votes().add(voter.id)
                && asking.votes().size() >= state.quorum()) {
            roles.succeed(
                    primary, asking.epoch(), "elected by " + asking.votes().size() + " primaries");
        }
    }
}
