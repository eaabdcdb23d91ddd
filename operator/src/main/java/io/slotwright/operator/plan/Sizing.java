package io.slotwright.operator.plan;

import io.slotwright.operator.api.Mode;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import java.util.List;

/** Gives each shard as many members as it should have. */
final class Sizing {
    private Sizing() {}

    /** Adding a member endangers nothing, so it waits for nothing. */
    static void provision(Goal goal, Observation seen, Agenda agenda) {
        if (!goal.mayChange()) {
            return;
        }
        for (int index = 0; index < goal.spec().replicas; index++) {
            if (seen.shard(index).isEmpty()) {
                agenda.announce(new Step.Resize(index, goal.shardSize()), Reason.Scaling, "creating shard " + index);
            }
        }
        for (Shard shard : seen.dataShards()) {
            if (shard.size() < goal.shardSize()) {
                resize(shard.index(), goal.shardSize(), agenda);
            }
        }
        int sentinels = seen.shard(MemberId.SENTINELS).map(Shard::size).orElse(0);
        if (goal.spec().mode == Mode.Sentinel && sentinels != goal.spec().sentinels) {
            resize(MemberId.SENTINELS, goal.spec().sentinels, agenda);
        }
    }

    /** The highest members go, so the lead must first be with one that stays, and those that stay must be in sync. */
    static void shrink(Goal goal, Topology topology, Agenda agenda) {
        for (Lineup lineup : topology.lineups()) {
            int size = Rollout.sizeDuringRoll(goal, lineup.shard());
            if (lineup.shard().size() <= size) {
                continue;
            }
            List<Node> staying = lineup.shard().nodes().stream()
                    .filter(node -> node.member().id().index() < size && lineup.healthy(node))
                    .toList();
            if (staying.size() < size) {
                agenda.note(Reason.Scaling, "shard " + lineup.index() + " shrinks once those that stay are in sync");
            } else if (lineup.leader().member().id().index() < size) {
                resize(lineup.index(), size, agenda);
            } else {
                Node heir = staying.getFirst();
                agenda.announce(
                        topology.handOver(lineup, heir),
                        Reason.Scaling,
                        lineup.leader().name() + " hands over to " + heir.name() + " before it is removed");
                return;
            }
        }
    }

    static void hibernate(Observation seen, Agenda agenda) {
        for (Shard shard : seen.shards()) {
            String name = Planner.nameOf(shard.index());
            if (shard.size() > 0) {
                agenda.announce(new Step.Resize(shard.index(), 0), Reason.Hibernating, "stopping " + name);
            } else if (shard.members().findAny().isPresent()) {
                agenda.note(Reason.Hibernating, "waiting for " + name + " to stop");
            }
        }
        if (agenda.findings.isEmpty()) {
            agenda.note(Reason.Hibernated, "spec.hibernated is true: no pod runs, and the volumes are kept");
        }
    }

    private static void resize(int shard, int size, Agenda agenda) {
        agenda.announce(
                new Step.Resize(shard, size),
                Reason.Scaling,
                "giving " + Planner.nameOf(shard) + " " + size + (size == 1 ? " member" : " members"));
    }
}
