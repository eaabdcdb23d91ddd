package io.slotwright.operator.plan;

import io.slotwright.operator.api.Mode;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.settings.Acl;
import java.util.SortedMap;
import java.util.TreeMap;

/** Steps that disturb no data and so wait for nothing: labels, live options and users. */
final class Upkeep {
    private Upkeep() {}

    static void label(Goal goal, Topology topology, Agenda agenda) {
        for (Lineup lineup : topology.lineups()) {
            Member leader = lineup.leader().member();
            // The old label goes first, so that the Service never has two primaries.
            for (Member member : lineup.shard().silent()) {
                if (member.is(Mark.LABELLED_PRIMARY)) {
                    label(member, false, agenda);
                }
            }
            for (Node node : lineup.others()) {
                if (!node.member().is(Mark.LABELLED_FOLLOWER)) {
                    label(node.member(), false, agenda);
                }
                // A plain client has no redirect to follow, and would be told READONLY for ever.
                if (node.member().is(Mark.LABELLED_PRIMARY) && goal.spec().mode != Mode.Cluster) {
                    agenda.add(new Step.Disconnect(node), Reason.Joining, "closing the clients of " + node.name());
                }
            }
            if (!leader.is(Mark.LABELLED_PRIMARY)) {
                label(leader, true, agenda);
            }
        }
    }

    private static void label(Member member, boolean primary, Agenda agenda) {
        String role = primary ? "primary" : "a follower";
        agenda.add(new Step.Label(member, primary), Reason.Joining, "labelling " + member.name() + " as " + role);
    }

    /**
     * A primary hands over by itself when it is signalled, but then exits at once. Doing it while its pod lingers lets
     * clients be redirected instead of cut off.
     */
    static void relieveLeaving(Goal goal, Topology topology, Agenda agenda) {
        if (!topology.settled() && goal.spec().mode != Mode.Cluster) {
            return;
        }
        for (Lineup lineup : topology.lineups()) {
            if (lineup.leader().leaving() && !lineup.inSync().isEmpty()) {
                Node heir = lineup.inSync().getFirst();
                agenda.announce(
                        topology.handOver(lineup, heir),
                        Reason.Restarting,
                        lineup.leader().name() + " hands over to " + heir.name() + " before it stops");
            }
        }
    }

    /**
     * A pod on a dead host is never confirmed gone, and so never replaced. Once another member leads with the data, it
     * no longer matters whether it runs. A pod with a volume could not start elsewhere anyway.
     */
    static void abandonOverdue(Goal goal, Topology topology, Agenda agenda) {
        if (goal.spec().persistence.usesVolume()) {
            return;
        }
        for (Lineup lineup : topology.lineups()) {
            for (Member member : lineup.shard().silent()) {
                if (member.is(Mark.OVERDUE)) {
                    agenda.announce(
                            new Step.Restart(member, true),
                            Reason.NodeFailed,
                            "replacing " + member.name() + ", whose host does not answer");
                }
            }
        }
    }

    static void configure(Goal goal, Observation seen, Agenda agenda) {
        Goal.Users users = goal.users();
        for (Shard shard : seen.active()) {
            for (Node node : shard.nodes()) {
                setOptions(goal, node, agenda);
                if (users != null) {
                    setUsers(shard.index() == MemberId.SENTINELS ? users.sentinels() : users.nodes(), node, agenda);
                }
            }
        }
    }

    private static void setOptions(Goal goal, Node node, Agenda agenda) {
        SortedMap<String, String> changes = new TreeMap<>(goal.settings().changesFor(node.config()));
        node.member().announcement().options().forEach((name, wanted) -> {
            if (!wanted.equals(node.config().getOrDefault(name, wanted))) {
                changes.put(name, wanted);
            }
        });
        if (!changes.isEmpty()) {
            String names = String.join(", ", changes.keySet());
            agenda.add(
                    new Step.Configure(node, changes), Reason.Configuring, "setting " + names + " on " + node.name());
        }
    }

    private static void setUsers(Acl acl, Node node, Agenda agenda) {
        if (!acl.revision().equals(node.aclRevision())) {
            agenda.add(new Step.SetUsers(node, acl), Reason.Configuring, "updating the users of " + node.name());
        }
    }
}
