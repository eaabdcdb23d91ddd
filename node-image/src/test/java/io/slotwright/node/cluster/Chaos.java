package io.slotwright.node.cluster;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.cluster.ClusterAdmin.FailoverMode;
import io.slotwright.node.cluster.SimulatedNode.Survives;
import java.util.List;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** One seeded run: a random cluster, a spell of random faults and operations, then healing. */
final class Chaos {
    private static final int FAULTS = 14;

    private final SimulatedCluster cluster;
    private final RandomGenerator random;

    Chaos(SimulatedCluster cluster) {
        this.cluster = cluster;
        this.random = cluster.random.split();
    }

    void run() {
        cluster.followerMigration = random.nextBoolean();
        cluster.form(3 + random.nextInt(2), 1 + random.nextInt(2));
        for (int i = 0; i < FAULTS; i++) {
            strike(cluster.node(random.nextInt(cluster.nodes.size())));
            cluster.time.runFor(random.nextBoolean() ? random.nextInt(20) : random.nextInt(3000));
        }
        cluster.weather.heal();
        cluster.nodes.forEach(this::restart);
        cluster.time.runFor(cluster.timeoutMs);
        cluster.awaitAgreement();
    }

    private void strike(SimulatedNode node) {
        int kind = random.nextInt(12);
        cluster.log(node, "fault " + kind);
        switch (kind) {
            case 0 -> cluster.weather.degrade(1 + random.nextInt(400), random.nextDouble(0.2));
            case 1, 2 -> cluster.weather.partitionAtRandom(cluster.nodes.size());
            case 3 -> cluster.weather.reconnect();
            case 4 -> node.frozenUntilMs = cluster.time.nowMs() + random.nextInt(6000);
            case 5 -> node.clockSkewMs += random.nextInt(-20_000, 20_000);
            case 6, 7, 8 -> crash(node);
            case 9 ->
                attempt(
                        node,
                        admin -> admin.failover(random.nextBoolean() ? FailoverMode.COORDINATED : FailoverMode.FORCE));
            default -> moveSlot(node);
        }
    }

    private void crash(SimulatedNode node) {
        if (node.isUp()) {
            node.crash(List.of(Survives.values()).get(random.nextInt(3)));
            cluster.time.after(random.nextBoolean() ? random.nextInt(300) : random.nextInt(8000), () -> restart(node));
        }
    }

    private void restart(SimulatedNode node) {
        if (!node.isUp()) {
            node.start();
        }
    }

    /** The four steps of a move, with time for faults between them. It stops at the first refusal, as a tool would. */
    private void moveSlot(SimulatedNode target) {
        SimulatedNode source = cluster.node(random.nextInt(cluster.nodes.size()));
        if (!source.takesWrites() || !target.takesWrites()) {
            return;
        }
        int slot = source.core.state.slots.ownedBy(source.self()).first(0);
        String from = source.id().text();
        String to = target.id().text();
        runSteps(List.of(
                () -> attempt(target, admin -> admin.openMove(slot, true, from)),
                () -> attempt(source, admin -> admin.openMove(slot, false, to)),
                () -> target.takesWrites() && attempt(target, admin -> admin.assignSlot(slot, to, false)),
                () -> attempt(source, admin -> admin.assignSlot(slot, to, false))));
    }

    private void runSteps(List<BooleanSupplier> steps) {
        if (!steps.isEmpty() && steps.getFirst().getAsBoolean()) {
            cluster.time.after(random.nextInt(100), () -> runSteps(steps.subList(1, steps.size())));
        }
    }

    private boolean attempt(SimulatedNode node, Consumer<ClusterAdmin> command) {
        if (!node.isRunning()) {
            return false;
        }
        try {
            node.administer(command);
            return true;
        } catch (CommandException refused) {
            return false;
        }
    }
}
