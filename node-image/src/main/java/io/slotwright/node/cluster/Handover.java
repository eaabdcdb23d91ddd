package io.slotwright.node.cluster;

import java.util.Comparator;
import java.util.List;

/**
 * Manual failover, on both sides.
 *
 * <p>The follower asks, the primary stops writes and states its final offset, and the follower stands for election once
 * it has applied that much. The follower gives up after {@link #LIMIT_MS} and the primary stays paused for twice that,
 * so the primary cannot be taking writes again when the follower wins.
 */
final class Handover {
    static final long LIMIT_MS = 5000;
    private static final long REPEAT_MS = 100;
    private static final long UNKNOWN = -1;

    private sealed interface Phase {}

    private record Idle() implements Phase {}

    /** On the follower: waiting to learn the primary's final offset, then to reach it. */
    private record CatchingUp(NodeId primary, long untilMs, long finalOffset) implements Phase {}

    /** On the follower: free to ask for votes although the primary has not failed. */
    private record Standing(NodeId primary, long untilMs) implements Phase {}

    /** On the primary. It is {@code still} once the writes that were under way have ended. */
    private record Yielding(Peer follower, long untilMs, boolean still) implements Phase {}

    private final ClusterState state;
    private final Outbox outbox;
    private Phase phase = new Idle();
    private long pauses;
    private long repeatAtMs;

    Handover(ClusterState state, Outbox outbox) {
        this.state = state;
        this.outbox = outbox;
    }

    boolean isCatchingUp() {
        return phase instanceof CatchingUp;
    }

    boolean mayStand() {
        return phase instanceof Standing standing && state.nowMs < standing.untilMs();
    }

    void start(Peer primary) {
        state.note("Asking " + primary + " to hand over");
        phase = new CatchingUp(primary.id, state.nowMs + LIMIT_MS, UNKNOWN);
        outbox.send(primary.link, outbox.message(MessageType.HANDOVER_START, 0, new Message.Empty()));
    }

    void force(Peer primary) {
        phase = new Standing(primary.id, state.nowMs + LIMIT_MS);
    }

    /** Acts on the flags of a packet from this follower's primary. */
    void handlePrimary(Peer primary, Header header) {
        if (phase instanceof CatchingUp waiting && waiting.finalOffset() == UNKNOWN && header.has(Header.PAUSED)) {
            phase = new CatchingUp(waiting.primary(), waiting.untilMs(), header.offset());
        } else if (header.has(Header.PLEASE_REPLACE) && !mayStand() && state.holdsData() && !state.data.loading()) {
            state.note("My primary restarted with less data than I hold, so I stand for election");
            force(primary);
        } else if (header.has(Header.PLEASE_SUCCEED)
                && phase instanceof Idle
                && primary.isConnected()
                && !state.settings.noFailover()) {
            start(primary);
        }
    }

    void handleStart(Peer follower) {
        // A second follower could win just after the first, and discard what the first had accepted.
        boolean busy = phase instanceof Yielding yielding && yielding.follower() != follower;
        if (!busy && state.myself.isPrimary() && follower.follows(state.myself)) {
            state.note("Pausing writes to hand over to " + follower);
            phase = new Yielding(follower, state.nowMs + 2 * LIMIT_MS, false);
            state.emit(new Effects.PauseWrites(++pauses));
        }
    }

    void writesPaused(long pause) {
        if (pause == pauses && phase instanceof Yielding yielding) {
            phase = new Yielding(yielding.follower(), yielding.untilMs(), true);
            repeatAtMs = 0;
        }
    }

    /** Asks the most advanced in-sync follower to start a handover. Returns false if none could win one, even later. */
    boolean invite() {
        if (state.everyone()
                        .filter(node -> node.isVoter() && (node == state.myself || node.isConnected()))
                        .count()
                < state.quorum()) {
            return false;
        }
        List<Peer> heirs = state.followersOf(state.myself).stream()
                .filter(peer -> !(phase instanceof Yielding yielding) || yielding.follower() == peer)
                .filter(peer -> peer.isSlotwright() && peer.isConnected() && !peer.isFailing())
                .filter(peer -> !peer.has(NodeFlags.NO_FAILOVER))
                .toList();
        heirs.stream()
                .filter(peer -> peer.said(Header.IN_SYNC))
                .max(Comparator.comparingLong(peer -> peer.offset))
                .ifPresent(follower -> outbox.ping(follower, Header.PLEASE_SUCCEED));
        return !heirs.isEmpty();
    }

    void poll() {
        switch (phase) {
            case Idle _ -> {}
            case CatchingUp waiting -> {
                if (stillWanted(waiting.primary(), waiting.untilMs()) && hasReached(waiting)) {
                    phase = new Standing(waiting.primary(), waiting.untilMs());
                }
            }
            case Standing standing -> stillWanted(standing.primary(), standing.untilMs());
            case Yielding yielding -> pollYielding(yielding);
        }
    }

    private boolean hasReached(CatchingUp waiting) {
        return waiting.finalOffset() != UNKNOWN
                && waiting.primary().equals(state.data.syncedWith())
                && state.data.offset() >= waiting.finalOffset();
    }

    private boolean stillWanted(NodeId primary, long untilMs) {
        boolean samePrimary = primary.equals(state.myself.primaryId);
        if (samePrimary && state.nowMs < untilMs) {
            return true;
        }
        if (samePrimary) {
            state.note("The manual failover timed out");
        }
        phase = new Idle();
        return false;
    }

    private void pollYielding(Yielding yielding) {
        if (!state.myself.isPrimary() || state.nowMs >= yielding.untilMs()) {
            phase = new Idle();
            state.emit(new Effects.ResumeWrites());
        } else if (yielding.still() && state.nowMs >= repeatAtMs && yielding.untilMs() - state.nowMs > LIMIT_MS) {
            // Said only while the pause will outlast any attempt that relies on it.
            repeatAtMs = state.nowMs + REPEAT_MS;
            outbox.ping(yielding.follower(), Header.PAUSED);
        }
    }
}
