package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import java.util.List;
import java.util.Optional;

/**
 * Replaces outdated members, one at a time in the whole cluster: a shard's followers, then a handover, then its old
 * primary. Each waits until every other member is healthy, so a spec that cannot start stops at one pod.
 */
record Rollout(Goal goal, Observation seen, Topology topology, Agenda agenda) {
    /** A lone primary has nobody to hand over to, so it gets a follower for as long as it has to go. */
    static int sizeDuringRoll(Goal goal, Shard shard) {
        return goal.shardSize() == 1 && shard.members().anyMatch(member -> mustGo(goal, member)) ? 2 : goal.shardSize();
    }

    /** Where a disruption budget cannot let the only copy be evicted, the operator moves it off a draining host. */
    private static boolean mustGo(Goal goal, Member member) {
        boolean onlyCopy = goal.shardSize() == 1 && !goal.spec().persistence.usesVolume();
        return member.is(Mark.OUTDATED) || (onlyCopy && member.is(Mark.CORDONED));
    }

    /** An outdated member that cannot start holds nothing in memory, and waiting for it would block its own cure. */
    void replaceStuck() {
        seen.active().stream()
                .flatMap(shard -> shard.silent().stream())
                .filter(member -> member.is(Mark.OUTDATED) && !member.is(Mark.LEAVING))
                .filter(member -> member.problem() != null)
                .forEach(this::restart);
    }

    void roll() {
        List<Member> pending = seen.active().stream()
                .flatMap(Shard::members)
                .filter(member -> mustGo(goal, member))
                .toList();
        if (pending.isEmpty()) {
            return;
        }
        if (!agenda.acts(this::next)) {
            agenda.note(Reason.Restarting, pending.size() + " to restart, once every other member is healthy");
        }
    }

    private void next() {
        if (!topology.lineups().stream().allMatch(this::mayLoseAMember)) {
            return;
        }
        Optional<Lineup> ailing =
                topology.lineups().stream().filter(lineup -> !lineup.whole()).findFirst();
        if (ailing.isPresent()) {
            ailing.get().others().stream()
                    .filter(node -> !ailing.get().healthy(node))
                    .findFirst()
                    .ifPresent(node -> restart(node.member()));
            return;
        }
        topology.lineups().stream()
                .filter(lineup -> lineup.shard().members().anyMatch(member -> mustGo(goal, member)))
                .findFirst()
                .ifPresentOrElse(this::next, this::nextSentinel);
    }

    /** True if the shard is whole, or ails only in followers that are due anyway and hold nothing of their own. */
    private boolean mayLoseAMember(Lineup lineup) {
        Node leader = lineup.leader();
        return lineup.shard().silent().isEmpty()
                && lineup.healthy(leader)
                && lineup.others().stream()
                        .allMatch(node -> lineup.healthy(node)
                                || (mustGo(goal, node.member())
                                        && !node.leaving()
                                        && node.vitals().offset()
                                                <= leader.vitals().offset()));
    }

    private void next(Lineup lineup) {
        Optional<Node> follower = lineup.others().stream()
                .filter(node -> mustGo(goal, node.member()))
                .findFirst();
        String leader = lineup.leader().name();
        if (follower.isPresent()) {
            restart(follower.get().member());
        } else if (lineup.others().isEmpty()) {
            agenda.announce(
                    new Step.Resize(lineup.index(), 2),
                    Reason.Restarting,
                    "adding a temporary follower to take over from " + leader);
        } else {
            Node heir = lineup.inSync().getFirst();
            agenda.announce(
                    topology.handOver(lineup, heir),
                    Reason.Restarting,
                    leader + " hands over to " + heir.name() + " before it restarts");
        }
    }

    private void nextSentinel() {
        seen.shard(MemberId.SENTINELS).stream()
                .flatMap(Shard::members)
                .filter(member -> member.is(Mark.OUTDATED))
                .findFirst()
                .ifPresent(this::restart);
    }

    private void restart(Member member) {
        String cause = member.is(Mark.OUTDATED) ? "its spec changed" : "its host is being drained";
        agenda.announce(
                new Step.Restart(member, false), Reason.Restarting, "restarting " + member.name() + ": " + cause);
    }
}
