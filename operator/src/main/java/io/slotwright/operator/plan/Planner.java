package io.slotwright.operator.plan;

import io.slotwright.operator.api.ClusterStatus.ShardStatus;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.observe.Slots;
import java.util.List;
import java.util.Optional;

/**
 * Decides what to do next, from the goal and one observation alone.
 *
 * <p>Repair comes first and waits for nothing but safety: reconnect, restore primaries, settle open moves, restore
 * followers, forget dead ids, apply live settings. Changes follow once the topology is settled, one kind at a time:
 * scale, roll, spread the primaries. A change that is blocked lets the next kind go ahead, and never holds up repair.
 */
public final class Planner {
    private Planner() {}

    public static Plan plan(Goal goal, Observation seen) {
        Agenda agenda = new Agenda();
        agenda.findings.addAll(goal.troubles());
        Topology topology;
        if (goal.spec().hibernated) {
            Sizing.hibernate(seen, agenda);
            topology = new Topology(List.of(), false, false, null);
        } else {
            topology = awake(goal, seen, agenda);
        }
        if (goal.spec().paused) {
            agenda.actions.clear();
            agenda.note(Reason.Paused, "spec.paused is true, so the operator changes nothing");
        }
        List<Shard> shards = seen.dataShards();
        int healthy = topology.lineups().stream()
                .mapToInt(lineup -> lineup.inSync().size() + (lineup.healthy(lineup.leader()) ? 1 : 0))
                .sum();
        return new Plan(
                List.copyOf(agenda.actions),
                List.copyOf(agenda.findings),
                topology.available(),
                shards.stream().map(shard -> describe(goal, shard, topology)).toList(),
                healthy,
                Math.max(
                        goal.spec().hibernated ? 0 : goal.spec().replicas * goal.shardSize(),
                        shards.stream().mapToInt(Shard::size).sum()),
                agenda.slotsToMove);
    }

    private static Topology awake(Goal goal, Observation seen, Agenda agenda) {
        boolean provisioned = agenda.quiet(() -> Sizing.provision(goal, seen, agenda));
        Health.reportSilent(goal, seen, agenda);
        Topology topology = goal.spec().mode == Mode.Cluster
                ? new ClusterPlanner(goal, seen, agenda).plan()
                : new ReplicationPlanner(goal, seen, agenda).plan();
        Health.reportUnready(topology, agenda);
        Upkeep.label(goal, topology, agenda);
        Upkeep.abandonOverdue(goal, topology, agenda);
        boolean relieving = agenda.acts(() -> Upkeep.relieveLeaving(goal, topology, agenda));
        if (!goal.mayChange()) {
            return topology;
        }
        Upkeep.configure(goal, seen, agenda);
        Rollout rollout = new Rollout(goal, seen, topology, agenda);
        boolean busy = agenda.acts(rollout::replaceStuck) || relieving || !provisioned || !topology.settled();
        if (!busy && !agenda.acts(() -> Sizing.shrink(goal, topology, agenda)) && agenda.quiet(rollout::roll)) {
            Placement.spreadPrimaries(topology, agenda);
        }
        return topology;
    }

    private static ShardStatus describe(Goal goal, Shard shard, Topology topology) {
        Optional<Lineup> led = topology.lineups().stream()
                .filter(lineup -> lineup.index() == shard.index())
                .findFirst();
        if (led.isEmpty()) {
            return new ShardStatus(
                    shard.index(), lastPrimary(goal, shard.index()).orElse(null), 0, 0);
        }
        Lineup lineup = led.get();
        int slots = goal.spec().mode == Mode.Cluster ? lineup.leader().slots().size() : Slots.COUNT;
        return new ShardStatus(
                shard.index(), lineup.leader().name(), lineup.inSync().size(), slots);
    }

    static Optional<String> lastPrimary(Goal goal, int shard) {
        return goal.status().shards.stream()
                .filter(each -> each.index() == shard)
                .findFirst()
                .map(ShardStatus::primary);
    }

    static String nameOf(int shard) {
        return shard == MemberId.SENTINELS ? "the sentinels" : "shard " + shard;
    }
}
