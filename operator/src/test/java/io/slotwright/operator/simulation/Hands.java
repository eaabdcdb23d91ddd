package io.slotwright.operator.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.operator.observe.Inventory.Stage;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.plan.Step;
import java.util.BitSet;
import java.util.List;
import java.util.Random;

/** Takes the planner's steps on the model. A step that a server would refuse does nothing. */
record Hands(World world, Random random) {
    /** With cutShort, the operator dies somewhere within the step. */
    void take(Step step, boolean cutShort) {
        switch (step) {
            case Step.Resize resize -> world.sizes.put(resize.shard(), resize.size());
            case Step.Retire retire -> world.stages.put(retire.shard(), Stage.LISTED);
            case Step.Remove remove -> {
                world.sizes.remove(remove.shard());
                world.stages.remove(remove.shard());
            }
            case Step.Restart restart -> world.everyone.get(restart.member().incarnation()).leaving = true;
            case Step.Label label -> world.everyone.get(label.member().incarnation()).labelledPrimary = label.primary();
            case Step.OnNode onNode -> {
                if (server(onNode.node()).answers()) {
                    take(onNode, server(onNode.node()), cutShort);
                }
            }
        }
        world.flush();
    }

    private void take(Step.OnNode step, Server server, boolean cutShort) {
        switch (step) {
            case Step.Meet meet -> {
                server.known.add(server(meet.other()).id);
                server(meet.other()).known.add(server.id);
            }
            case Step.Follow follow -> server.follow(server(follow.leader()));
            case Step.Promote promote -> {
                if (!promote.byVote() || world.hasMajority()) {
                    world.promote(server);
                }
            }
            case Step.HandOver handOver -> {
                if (server.linkUp()) {
                    world.promote(server);
                    server(handOver.leader()).follow(server);
                }
            }
            case Step.Claim claim -> give(claim.slots(), server);
            case Step.Move move -> move(server, server(move.target()), move.slots(), cutShort ? random.nextInt(5) : 5);
            case Step.Stabilize stabilize -> {
                server.migrating.andNot(stabilize.slots().toBitSet());
                server.importing.andNot(stabilize.slots().toBitSet());
            }
            case Step.Forget forget -> forget.ids().forEach(id -> forget(server, id));
            case Step.Disconnect _ -> {}
            default -> throw new AssertionError("the model has no " + step);
        }
    }

    private void forget(Server server, String id) {
        server.known.remove(id);
        Server forgotten = world.everyone.get(id);
        boolean listed = world.stages.get(forgotten.member.shard()) == Stage.LISTED;
        assertThat(listed && forgotten.primary && forgotten.answers())
                .as("a drained primary is forgotten before clients have seen it without slots")
                .isFalse();
        if (forgotten.gone && world.pods.stream().noneMatch(pod -> pod.known.contains(id))) {
            forgotten.slots.clear();
        }
    }

    private void give(Slots slots, Server owner) {
        world.everyone.values().forEach(each -> each.slots.andNot(slots.toBitSet()));
        owner.slots.or(slots.toBitSet());
        owner.epoch = ++world.epoch;
    }

    /** The stages of a move, in the order of the operator's own. */
    private void move(Server source, Server target, Slots wanted, int stages) {
        if (!target.answers() || !target.primary || !source.primary) {
            return;
        }
        Slots batch = wanted.first(1 + random.nextInt(4000));
        BitSet slots = batch.toBitSet();
        List<Runnable> all = List.of(
                () -> target.importing.or(slots),
                () -> source.migrating.or(slots),
                () -> moveKeys(source, target, batch.first(batch.size() / 2).toBitSet()),
                () -> moveKeys(source, target, slots),
                () -> {
                    give(batch, target);
                    target.importing.andNot(slots);
                    source.migrating.andNot(slots);
                });
        all.stream().limit(stages).forEach(Runnable::run);
    }

    private static void moveKeys(Server source, Server target, BitSet slots) {
        BitSet moved = (BitSet) source.keys.clone();
        moved.and(slots);
        source.keys.andNot(moved);
        target.keys.or(moved);
        source.offset += moved.cardinality();
        target.offset += moved.cardinality();
    }

    private Server server(Node node) {
        return world.everyone.get(node.member().incarnation());
    }
}
