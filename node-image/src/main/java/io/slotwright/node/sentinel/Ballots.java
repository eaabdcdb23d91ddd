package io.slotwright.node.sentinel;

import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Agreement among sentinels: that a primary is down (ODOWN), and on who replaces it in an epoch. */
final class Ballots {
    static final String NOBODY = "*";

    /** Until there is agreement, the others are about to change their minds, so they are asked more often. */
    private static final long EAGER_ASK_MS = 200;

    private static final int OPINION_LIFETIME_ASKS = 5;
    private static final long MAX_DESYNC_MS = 1000;

    private final SentinelState state;
    private final Wire wire;

    Ballots(SentinelState state, Wire wire) {
        this.state = state;
        this.wire = wire;
    }

    void poll(Group group) {
        long periodMs = state.period(Period.ASK_PERIOD);
        int agreeing = 1;
        for (Instance sentinel : group.sentinels) {
            sentinel.saysDown &= state.since(sentinel.opinionAtMs) <= OPINION_LIFETIME_ASKS * periodMs;
            agreeing += sentinel.saysDown ? 1 : 0;
            if (group.primary.isDown()
                    && state.since(sentinel.askedAtMs)
                            >= (group.isAgreedDown() ? periodMs : Math.min(periodMs, EAGER_ASK_MS))) {
                ask(group, sentinel);
            }
        }
        boolean agreed = group.primary.isDown() && agreeing >= group.options.quorum();
        if (agreed && !group.isAgreedDown()) {
            group.agreedDownSinceMs = state.nowMs;
            state.alert(
                    "+odown",
                    group,
                    state.describe(group.primary) + " #quorum " + agreeing + "/" + group.options.quorum());
        } else if (!agreed && group.isAgreedDown()) {
            group.agreedDownSinceMs = 0;
            state.alert("-odown", group.primary);
        }
    }

    void ask(Group group, Instance sentinel) {
        Failover failover = group.failover;
        Instance primary = group.primary;
        Address address = state.announced(primary.address);
        Consumer<Reply> onReply = reply -> {
            if (group.primary == primary) {
                handleOpinion(sentinel, reply);
            }
        };
        if (wire.ask(
                sentinel,
                onReply,
                "SENTINEL",
                "is-master-down-by-addr",
                address.host(),
                Integer.toString(address.port()),
                Long.toString(failover == null ? state.currentEpoch : failover.epoch),
                failover == null ? NOBODY : state.myId)) {
            sentinel.askedAtMs = state.nowMs;
        }
    }

    private void handleOpinion(Instance sentinel, Reply reply) {
        if (reply instanceof Reply.Items(List<Reply> items)
                && items.size() == 3
                && items.get(0) instanceof Reply.Count down
                && items.get(1) instanceof Reply.Text leader
                && items.get(2) instanceof Reply.Count epoch) {
            sentinel.opinionAtMs = state.nowMs;
            sentinel.saysDown = down.value() == 1;
            if (SentinelState.isId(leader.text())) {
                sentinel.votedFor = leader.text();
                sentinel.votedInEpoch = epoch.value();
            }
        }
    }

    /** Answers SENTINEL IS-MASTER-DOWN-BY-ADDR. */
    Reply answer(@Nullable Address address, long epoch, String candidate) {
        Group group = state.groups.values().stream()
                .filter(each -> state.same(address, each.primary.address))
                .findFirst()
                .orElse(null);
        boolean down = group != null && !state.isTilted() && group.primary.isDown();
        String leader = NOBODY;
        long leaderEpoch = 0;
        if (group != null && SentinelState.isId(candidate)) {
            vote(group, epoch, candidate);
            leader = group.votedFor.isEmpty() ? NOBODY : group.votedFor;
            leaderEpoch = group.votedInEpoch;
        }
        return new Reply.Items(
                List.of(new Reply.Count(down ? 1 : 0), new Reply.Text(leader), new Reply.Count(leaderEpoch)));
    }

    /** The first to ask in an epoch gets the vote, and time to use it before this sentinel tries for itself. */
    void vote(Group group, long epoch, String candidate) {
        state.adoptEpoch(epoch);
        if (group.votedInEpoch < epoch && state.currentEpoch == epoch) {
            group.votedFor = candidate;
            group.votedInEpoch = epoch;
            group.retryAtMs =
                    state.nowMs + 2 * group.options.failoverTimeoutMs() + state.random.nextLong(MAX_DESYNC_MS);
            state.unsaved = true;
            state.alert("+vote-for-leader", group, candidate + " " + epoch);
        }
    }

    /** This sentinel voted for itself when it opened the epoch. */
    boolean hasWon(Group group, long epoch) {
        return tally(group, epoch).getOrDefault(state.myId, 0) >= votesNeeded(group);
    }

    /** Whether the votes have split so that nobody can win this epoch, whatever the silent ones decide. */
    boolean isSplit(Group group, long epoch) {
        Collection<Integer> counts = tally(group, epoch).values();
        int undecided = group.sentinels.size()
                + 1
                - counts.stream().mapToInt(Integer::intValue).sum();
        return counts.size() > 1 && Collections.max(counts) + undecided < votesNeeded(group);
    }

    private Map<String, Integer> tally(Group group, long epoch) {
        Map<String, Integer> votes = new HashMap<>(Map.of(state.myId, 1));
        for (Instance sentinel : group.sentinels) {
            if (sentinel.votedInEpoch == epoch) {
                votes.merge(sentinel.votedFor, 1, Integer::sum);
            }
        }
        return votes;
    }

    private static long votesNeeded(Group group) {
        return Math.max(group.options.quorum(), group.majority());
    }
}
