package io.slotwright.node.sentinel;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.sentinel.Failover.Step;
import io.slotwright.node.sentinel.Instance.Repointing;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a failover: win the epoch, pick a follower, promote it, repoint the others, then switch. */
final class Failovers {
    /** Sentinels that agree at the same moment would split the vote, so each waits this long for every smaller id. */
    private static final long RANK_DELAY_MS = 300;
    /** How long a choice waits for the followers' offsets as they stand after the failure. */
    private static final long FRESH_INFO_WAIT_MS = 1000;
    /** The longest that a coordinated failover keeps the primary's writes paused. */
    private static final long MAX_PAUSE_MS = 5000;

    /** A coordinated failover demotes the primary before any client has heard, so it drops them again this much later. */
    private static final List<Long> EVICTION_DELAYS_MS = List.of(300L, 1000L, 3000L);

    private static final int VALIDITY_PINGS = 5;
    private static final int MAX_LINK_DOWN_FACTOR = 10;

    private final SentinelState state;
    private final Wire wire;
    private final Roster roster;
    private final Ballots ballots;

    Failovers(SentinelState state, Wire wire, Roster roster, Ballots ballots) {
        this.state = state;
        this.wire = wire;
        this.roster = roster;
        this.ballots = ballots;
    }

    void poll(Group group) {
        maybeEvict(group);
        Failover failover = group.failover;
        if (failover == null) {
            if (group.isAgreedDown()
                    && state.nowMs >= Math.max(group.retryAtMs, group.agreedDownSinceMs + rankDelayMs(group))) {
                start(group, null);
            }
            return;
        }
        switch (failover.step) {
            case WAIT_START -> awaitElection(group, failover);
            case SELECT_SLAVE -> promote(group, failover);
            case WAIT_PROMOTION -> awaitPromotion(group, failover, requireNonNull(failover.promoted));
            case RECONF_SLAVES -> repointFollowers(group, failover, requireNonNull(failover.promoted));
        }
    }

    private void maybeEvict(Group group) {
        Group.Eviction next = group.evictions.peek();
        if (next == null || state.nowMs < next.atMs()) {
            return;
        }
        Instance server = state.find(group.instances(), next.server());
        boolean pointless = server == null || server.isDown() || state.same(group.currentAddress(), next.server());
        if (pointless || wire.ask(requireNonNull(server), reply -> {}, "CLIENT", "KILL", "TYPE", "normal")) {
            group.evictions.remove();
        }
    }

    private long rankDelayMs(Group group) {
        return RANK_DELAY_MS
                * group.sentinels.stream()
                        .filter(other -> other.saysDown && other.runId.compareTo(state.myId) < 0)
                        .count();
    }

    void start(Group group, Failover.@Nullable Request request) {
        state.adoptEpoch(state.currentEpoch + 1);
        group.failover = new Failover(state.currentEpoch, request, state.nowMs);
        group.followers.forEach(follower -> follower.repointing = Repointing.NOT_STARTED);
        state.alert("+try-failover", group.primary);
        ballots.vote(group, state.currentEpoch, state.myId);
        if (request == null) {
            group.sentinels.forEach(sentinel -> ballots.ask(group, sentinel));
        }
    }

    private void awaitElection(Group group, Failover failover) {
        if (failover.request != null || ballots.hasWon(group, failover.epoch)) {
            state.alert("+elected-leader", group.primary);
            state.maybeCrash("crash-after-election");
            enter(failover, Step.SELECT_SLAVE);
            state.alert("+failover-state-select-slave", group.primary);
            group.followers.forEach(follower -> follower.infoAskedAtMs = 0);
        } else if (ballots.isSplit(group, failover.epoch)) {
            abort(group, "not-elected");
            // Nobody can be acting in this epoch, so there is nobody to leave time for.
            group.retryAtMs = state.nowMs + RANK_DELAY_MS + rankDelayMs(group);
        } else if (state.since(failover.stepSinceMs)
                > Math.min(state.period(Period.ELECTION_TIMEOUT), group.options.failoverTimeoutMs())) {
            abort(group, "not-elected");
        }
    }

    private void promote(Group group, Failover failover) {
        boolean allFresh = group.followers.stream()
                .allMatch(follower -> follower.infoAtMs > failover.stepSinceMs || !follower.isConnected());
        if (!allFresh && state.since(failover.stepSinceMs) < FRESH_INFO_WAIT_MS) {
            return;
        }
        Instance chosen = choose(group, failover.request);
        if (chosen == null
                || !(failover.isCoordinated()
                        ? requestHandover(group, failover, chosen)
                        : wire.assignRole(chosen, null))) {
            abort(group, "no-good-slave");
            return;
        }
        failover.promoted = chosen;
        enter(failover, Step.WAIT_PROMOTION);
        state.alert("+selected-slave", chosen);
        state.notice("+failover-state-send-slaveof-noone", chosen);
        state.notice("+failover-state-wait-promotion", chosen);
    }

    /** The server's own FAILOVER pauses writes, waits for the follower to have them all, and swaps the two roles. */
    private boolean requestHandover(Group group, Failover failover, Instance chosen) {
        Address listed = listedAs(group, chosen);
        Consumer<Reply> onReply = reply -> {
            if (reply instanceof Reply.Failure refusal && group.failover == failover) {
                state.alert("-failover-abort-refused", group, state.describe(group.primary) + " " + refusal.text());
                group.failover = null;
                group.retryAtMs = 0;
            }
        };
        return wire.ask(
                group.primary,
                onReply,
                "FAILOVER",
                "TO",
                listed.host(),
                Integer.toString(listed.port()),
                "TIMEOUT",
                Long.toString(pauseMs(group)));
    }

    private Address listedAs(Group group, Instance follower) {
        return group.primary.report.followers().stream()
                .filter(address -> state.same(address, follower.address))
                .findFirst()
                .orElse(follower.address);
    }

    private static long pauseMs(Group group) {
        return Math.min(MAX_PAUSE_MS, group.options.failoverTimeoutMs());
    }

    /** The best follower that may be promoted: by priority, then offset, then run id. */
    @Nullable
    Instance choose(Group group, Failover.@Nullable Request request) {
        Instance wanted = request == null ? null : request.target();
        return group.followers.stream()
                .filter(follower -> (wanted == null || follower == wanted) && isEligible(follower))
                .filter(follower -> request == null || !request.coordinated() || follower.report.linkUp())
                .min(Comparator.<Instance>comparingLong(follower -> follower.report.priority())
                        .thenComparingLong(follower -> -follower.report.offset())
                        .thenComparing(follower -> follower.runId, String.CASE_INSENSITIVE_ORDER))
                .orElse(null);
    }

    private boolean isEligible(Instance follower) {
        Instance primary = follower.group.primary;
        long recentMs = VALIDITY_PINGS * state.period(Period.PING_PERIOD);
        // A link that broke with the primary says nothing against the follower, however late we noticed, as after TILT.
        long primaryGoneMs = primary.isDown() ? state.since(Math.min(primary.availableAtMs, primary.downSinceMs)) : 0;
        long maxLinkDownMs = MAX_LINK_DOWN_FACTOR * follower.group.options.downAfterMs() + primaryGoneMs;
        return !follower.isDown()
                && follower.isConnected()
                && state.since(follower.availableAtMs) <= recentMs
                && state.since(follower.infoAtMs)
                        <= (primary.isDown() ? recentMs : 3 * state.period(Period.INFO_PERIOD))
                && follower.report.priority() != 0
                && follower.report.linkDownMs() <= maxLinkDownMs
                && !follower.report.holdsNothing();
    }

    private void awaitPromotion(Group group, Failover failover, Instance promoted) {
        if (promoted.report.leads() && promoted.infoAtMs > failover.stepSinceMs) {
            group.configEpoch = failover.epoch;
            state.unsaved = true;
            enter(failover, Step.RECONF_SLAVES);
            state.alert("+promoted-slave", promoted);
            state.maybeCrash("crash-after-promotion");
            state.alert("+failover-state-reconf-slaves", group.primary);
            state.runReconfigScript(group, "leader", promoted.address);
            group.instances().forEach(instance -> instance.helloSentAtMs = 0);
            if (failover.isCoordinated()) {
                // Both have their roles already; this makes them save those and sends the clients looking.
                wire.assignRole(promoted, null);
                wire.assignRole(group.primary, promoted.address);
                EVICTION_DELAYS_MS.forEach(delayMs ->
                        group.evictions.add(new Group.Eviction(group.primary.address, state.nowMs + delayMs)));
            }
        } else if (isOverdue(group, failover, promoted)) {
            if (failover.isCoordinated()) {
                wire.ask(group.primary, reply -> {}, "FAILOVER", "ABORT");
                group.retryAtMs = 0;
            }
            abort(group, "slave-timeout");
        }
    }

    private boolean isOverdue(Group group, Failover failover, Instance promoted) {
        long waitedMs = state.since(failover.stepSinceMs);
        if (!failover.isCoordinated()) {
            return waitedMs > group.options.failoverTimeoutMs();
        }
        // The servers may have swapped roles unseen, so silence gets more time than a late "not yet".
        long limitMs = 2 * pauseMs(group);
        return promoted.infoAtMs - failover.stepSinceMs > limitMs || waitedMs > 3 * limitMs;
    }

    private void repointFollowers(Group group, Failover failover, Instance promoted) {
        List<Instance> others = group.followers.stream()
                .filter(follower -> follower != promoted)
                .toList();
        others.forEach(follower -> track(follower, promoted.address));
        boolean timedOut = state.since(failover.stepSinceMs) > group.options.failoverTimeoutMs();
        long busy = others.stream()
                .filter(follower ->
                        follower.repointing == Repointing.SENT || follower.repointing == Repointing.IN_PROGRESS)
                .count();
        for (Instance follower : others) {
            boolean hasRoom = timedOut || busy < group.options.parallelSyncs();
            if (follower.repointing == Repointing.NOT_STARTED
                    && hasRoom
                    && wire.assignRole(follower, promoted.address)) {
                follower.repointing = Repointing.SENT;
                follower.repointedAtMs = state.nowMs;
                state.notice(timedOut ? "+slave-reconf-sent-be" : "+slave-reconf-sent", follower);
                busy++;
            }
        }
        if (timedOut
                || others.stream().allMatch(follower -> follower.repointing == Repointing.DONE || follower.isDown())) {
            if (timedOut) {
                state.alert("+failover-end-for-timeout", group.primary);
            }
            state.alert("+failover-end", group.primary);
            roster.switchPrimary(group, promoted.address);
        }
    }

    private void track(Instance follower, Address primary) {
        if (follower.repointing == Repointing.SENT) {
            if (state.same(follower.report.primary(), primary)) {
                follower.repointing = Repointing.IN_PROGRESS;
                state.notice("+slave-reconf-inprog", follower);
            } else if (state.since(follower.repointedAtMs) > state.period(Period.SLAVE_RECONF_TIMEOUT)) {
                // It must not hold up the rest. It is corrected later, like any follower of the wrong primary.
                follower.repointing = Repointing.DONE;
                state.notice("-slave-reconf-sent-timeout", follower);
            }
        }
        if (follower.repointing == Repointing.IN_PROGRESS && follower.report.linkUp()) {
            follower.repointing = Repointing.DONE;
            state.notice("+slave-reconf-done", follower);
        }
    }

    void withdraw(Group group) {
        if (group.failover != null && group.failover.step == Step.WAIT_START) {
            abort(group, "not-elected");
        }
    }

    private void enter(Failover failover, Step step) {
        failover.step = step;
        failover.stepSinceMs = state.nowMs;
    }

    private void abort(Group group, String reason) {
        state.alert("-failover-abort-" + reason, group.primary);
        group.failover = null;
    }
}
