package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Inventory.Stage;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.plan.Balance.Transfer;
import java.util.ArrayList;
import java.util.List;

/** Spreads the slots over the shards that the spec asks for, and takes away those that are drained. */
record Scaling(Goal goal, Observation seen, Roster roster, List<Lineup> lineups, Agenda agenda) {
    private static final int MAX_PARALLEL_MOVES = 16;

    /** Keys do not fall evenly into slots, and a move needs buffers, so a scale-in may not fill a shard to the brim. */
    private static final double MAX_FILL = 0.9;

    /** Also counts what is left to move when nothing may move now. */
    void rebalance(boolean mayStart) {
        int wanted = goal.spec().replicas;
        List<Lineup> staying =
                lineups.stream().filter(lineup -> lineup.index() < wanted).toList();
        if (staying.size() < wanted || !roster.unclaimed.isEmpty() || roster.contested()) {
            return;
        }
        List<Node> holders =
                new ArrayList<>(staying.stream().map(Lineup::leader).toList());
        holders.addAll(roster.owners.stream()
                .filter(owner -> staying.stream().noneMatch(lineup -> owner.isSame(lineup.leader())))
                .toList());
        List<Transfer> transfers =
                Balance.transfers(holders.stream().map(Node::slots).toList(), wanted);
        agenda.slotsToMove =
                transfers.stream().mapToInt(each -> each.slots().size()).sum();
        if (transfers.isEmpty() || (holders.size() > wanted && !fits(staying))) {
            return;
        }
        agenda.note(Reason.Resharding, agenda.slotsToMove + " slots are left to move");
        if (mayStart) {
            transfers.stream()
                    .limit(MAX_PARALLEL_MOVES)
                    .forEach(each -> move(holders.get(each.from()), staying.get(each.to()), each.slots()));
        }
    }

    private boolean fits(List<Lineup> staying) {
        long used = roster.owners.stream()
                .mapToLong(node -> node.vitals().usedBytes())
                .sum();
        long each = used / staying.size();
        for (Lineup lineup : staying) {
            long limit = lineup.leader().vitals().maxBytes();
            if (limit > 0 && each > limit * MAX_FILL) {
                agenda.note(
                        Reason.ScaleInDoesNotFit,
                        "with %d shards each would be over %.0f%% of its maxmemory of %d MiB"
                                .formatted(staying.size(), MAX_FILL * 100, limit >> 20));
                return false;
            }
        }
        return true;
    }

    private void move(Node source, Lineup to, Slots slots) {
        Node target = to.leader();
        if (to.inSync().isEmpty() && goal.shardSize() > 1) {
            agenda.note(Reason.Resharding, "shard " + to.index() + " gets slots once it has a follower in sync");
        } else if (mayMove(roster, agenda, source, target)) {
            agenda.add(
                    new Step.Move(source, target, slots),
                    Reason.Resharding,
                    "moving slots from " + source.name() + " to " + target.name());
        }
    }

    /** Receiving raises a node's epoch, which a source's must not do, so within a round none is both. */
    static boolean mayMove(Roster roster, Agenda agenda, Node source, Node target) {
        return roster.mayMove(source, target)
                && agenda.actions.stream()
                        .noneMatch(action -> action.step() instanceof Step.Move other
                                && (other.target().isSame(source)
                                        || other.node().isSame(target)));
    }

    /**
     * Only for a round in which all agree that every slot is served and none is half moved: a shard that then owns none
     * has no key of its own, even in a member that is silent.
     */
    void retireDrained() {
        for (Shard shard : seen.dataShards()) {
            boolean drained = shard.nodes().stream()
                    .noneMatch(node -> !node.slots().isEmpty()
                            || ((node.primary() || roster.followsAbsent(node))
                                    && node.vitals().keys() > 0));
            if (drained && (shard.index() >= goal.spec().replicas || followsOtherShards(shard))) {
                agenda.announce(
                        new Step.Retire(shard.index()), Reason.Scaling, "shard " + shard.index() + " is drained");
            }
        }
    }

    /** Such a shard has nobody to give slots to. It is made anew, which is simpler than resetting a node. */
    private boolean followsOtherShards(Shard shard) {
        return shard.silent().isEmpty()
                && !shard.nodes().isEmpty()
                && shard.nodes().stream()
                        .allMatch(node -> roster.owners.stream().anyMatch(node::follows));
    }

    void removeRetired() {
        for (Shard shard : seen.shards()) {
            if (shard.stage() == Stage.ACTIVE) {
                continue;
            }
            int index = shard.index();
            boolean remembered = shard.nodes().stream().anyMatch(node -> roster.absent.containsKey(node.id()));
            if (shard.size() == 0 && shard.members().findAny().isEmpty()) {
                agenda.announce(new Step.Remove(index), Reason.Scaling, "removing shard " + index);
            } else if (shard.size() == 0) {
                agenda.note(Reason.Scaling, "waiting for the drained shard " + index + " to stop");
            } else if (shard.stage() == Stage.EXPIRED && !remembered) {
                agenda.add(new Step.Resize(index, 0), Reason.Scaling, "stopping the drained shard " + index);
            } else {
                agenda.note(Reason.Scaling, "the drained shard " + index + " still redirects clients");
            }
        }
    }
}
