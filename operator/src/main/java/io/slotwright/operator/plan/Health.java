package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Member.Presence;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;

/** Says what each member that is not well is waiting for. */
final class Health {
    private Health() {}

    static void reportSilent(Goal goal, Observation seen, Agenda agenda) {
        for (Shard shard : seen.active()) {
            for (Member member : shard.silent()) {
                String error = seen.errors().getOrDefault(member.id(), "it has no address");
                if (member.problem() != null) {
                    agenda.note(Reason.PodStuck, member.name() + " cannot start: " + member.problem());
                } else if (member.is(Mark.LEAVING) && !member.is(Mark.OVERDUE)) {
                    agenda.note(Reason.NodeStarting, "waiting for " + member.name() + " to stop");
                } else if (member.presence() != Presence.RUNNING) {
                    agenda.note(Reason.NodeStarting, "waiting for " + member.name() + " to start");
                } else if (goal.status().formed && wasServing(member)) {
                    agenda.note(Reason.NodeFailed, member.name() + " does not answer: " + error);
                } else {
                    agenda.note(Reason.NodeStarting, "waiting for " + member.name() + " to answer: " + error);
                }
            }
        }
    }

    static boolean wasServing(Member member) {
        return member.is(Mark.LABELLED_PRIMARY) || member.is(Mark.LABELLED_FOLLOWER);
    }

    static void reportUnready(Topology topology, Agenda agenda) {
        for (Lineup lineup : topology.lineups()) {
            for (Node node : lineup.shard().nodes()) {
                if (node.leaving()) {
                    agenda.note(Reason.NodeStarting, "waiting for " + node.name() + " to stop");
                } else if (node.follows(lineup.leader()) && !node.vitals().linkUp()) {
                    agenda.note(
                            Reason.FollowerSyncing,
                            node.name() + " is syncing from " + lineup.leader().name());
                } else if (!lineup.healthy(node)) {
                    agenda.note(Reason.Joining, "waiting for " + node.name() + " to be ready");
                }
            }
        }
    }
}
