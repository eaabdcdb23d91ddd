package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.ClusterView.Peer;
import io.slotwright.operator.observe.Member.Presence;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import java.util.List;

/** The steps of mode Cluster, in their order. */
final class ClusterPlanner {
    private final Goal goal;
    private final Observation seen;
    private final Agenda agenda;
    private final Roster roster;

    ClusterPlanner(Goal goal, Observation seen, Agenda agenda) {
        this.goal = goal;
        this.seen = seen;
        this.agenda = agenda;
        this.roster = new Roster(seen.dataShards());
    }

    Topology plan() {
        Membership membership = new Membership(seen, roster, agenda);
        boolean connected = agenda.quiet(membership::reconnect);
        List<Lineup> lineups = new Leaders(goal, roster, agenda).find(seen.dataShards());
        List<Shard> leaderless = seen.dataShards().stream()
                .filter(shard -> lineups.stream().noneMatch(lineup -> lineup.index() == shard.index()))
                .toList();

        // A shard without a leader may hold slots or keys that we cannot see, unless it has nothing at all.
        boolean seesAllData = !roster.contested() && leaderless.stream().allMatch(ClusterPlanner::blank);
        SlotRepair repair = new SlotRepair(goal, roster, lineups, agenda);
        if (seesAllData) {
            repair.cover(leaderless, membership);
            repair.settleOpenMoves();
        }
        boolean slotsSound = !roster.contested()
                && roster.unclaimed.isEmpty()
                && roster.unsettled().isEmpty();
        boolean following = agenda.quiet(() -> lineups.forEach(this::restoreFollowers));
        boolean tidy = agenda.quiet(() -> membership.forgetDead(seesAllData && slotsSound));
        membership.reportFailures();

        boolean agreed = connected && slotsSound && roster.agrees();
        if (!agreed) {
            agenda.note(Reason.Joining, "waiting for the nodes to agree on members and slots");
        }
        Scaling scaling = new Scaling(goal, seen, roster, lineups, agenda);
        scaling.removeRetired();
        boolean scalingNow = agenda.acts(() -> {
            scaling.rebalance(goal.mayChange() && slotsSound && seesAllData);
            if (goal.mayChange() && agreed) {
                scaling.retireDrained();
            }
        });
        boolean available = roster.unclaimed.isEmpty()
                && roster.owners.stream().allMatch(node -> node.view().serving());
        if (!available) {
            agenda.note(Reason.Joining, "waiting for every slot to be served");
        }
        boolean settled = agreed && available && following && tidy && leaderless.isEmpty() && !scalingNow;
        return new Topology(lineups, available, settled, null);
    }

    private static boolean blank(Shard shard) {
        return shard.nodes().isEmpty()
                && shard.silent().stream().allMatch(member -> member.presence() == Presence.BLANK);
    }

    /** A primary with slots or keys is never made to follow, since that would flush it. It is drained first. */
    private void restoreFollowers(Lineup lineup) {
        Node leader = lineup.leader();
        for (Node node : lineup.others()) {
            Peer known = node.view().peers().get(leader.id());
            boolean holdsOwnData = node.primary()
                    && (!node.slots().plus(node.view().open()).isEmpty()
                            || node.vitals().keys() > 0);
            boolean heirOfAnother = roster.followsAbsent(node) && !roster.unclaimed.isEmpty();
            if (node.follows(leader) || node.leaving() || holdsOwnData || heirOfAnother) {
                continue;
            }
            if (known != null && known.primary()) {
                agenda.add(new Step.Follow(node, leader), Reason.Joining, node.name() + " follows " + leader.name());
            } else {
                agenda.note(Reason.Joining, "waiting for " + node.name() + " to hear of " + leader.name());
            }
        }
    }
}
