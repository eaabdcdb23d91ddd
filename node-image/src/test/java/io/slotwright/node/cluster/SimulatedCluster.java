package io.slotwright.node.cluster;

import io.slotwright.node.base.HashSlot;
import io.slotwright.node.simulation.Seeds;
import io.slotwright.node.simulation.Timeline;
import io.slotwright.node.simulation.Weather;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Nodes that run the shipped core on simulated time and a simulated network, all drawn from one seed. */
final class SimulatedCluster {
    static final long TIMEOUT_MS = 2000;

    final Timeline time = new Timeline();
    final SplittableRandom random;
    final Weather weather;
    final SimulatedNetwork network = new SimulatedNetwork(this);
    final Invariants invariants = new Invariants(this);
    final List<SimulatedNode> nodes = new ArrayList<>();

    long timeoutMs = TIMEOUT_MS;
    boolean followerMigration = true;
    boolean hostnames;
    Consumer<SimulatedNode> afterStep = node -> {};
    int lineages;
    /** A hash of everything that any node logged, and when. */
    long history;

    private final Map<String, SimulatedNode> byHost = new HashMap<>();

    SimulatedCluster(long seed) {
        random = new SplittableRandom(seed);
        weather = new Weather(random.split());
    }

    ClusterSettings settingsOf(SimulatedNode node) {
        NodeAddress address = new NodeAddress("", SimulatedNode.PORT, 0, SimulatedNode.BUS_PORT);
        NodeNames names = hostnames ? new NodeNames("pod-" + node.index, "") : NodeNames.NONE;
        return new ClusterSettings(
                address, names, timeoutMs, 10_000 + 10 * timeoutMs, 1, followerMigration, true, false);
    }

    SimulatedNode add() {
        SimulatedNode node = new SimulatedNode(this, nodes.size());
        nodes.add(node);
        byHost.put(node.ip, node);
        byHost.put("pod-" + node.index, node);
        return node;
    }

    SimulatedNode node(int index) {
        return nodes.get(index);
    }

    SimulatedNode at(String host) {
        return byHost.get(host);
    }

    void readdress(SimulatedNode node, String ip) {
        byHost.remove(node.ip, node);
        node.ip = ip;
        byHost.put(ip, node);
    }

    SimulatedNode byId(NodeId id) {
        return nodes.stream().filter(node -> node.id().equals(id)).findFirst().orElseThrow();
    }

    static SlotSet share(int shard, int shards) {
        return SlotSet.range(HashSlot.COUNT * shard / shards, HashSlot.COUNT * (shard + 1) / shards - 1);
    }

    /** Builds a cluster as an operator would. The first nodes lead, and node {@code i} is in shard {@code i % shards}. */
    SimulatedCluster form(int shards, int followersPerShard) {
        int size = shards * (1 + followersPerShard);
        for (int i = 0; i < size; i++) {
            add().start();
            if (i > 0) {
                meet(node(0), node(i));
            }
        }
        await("everyone has met", () -> nodes.stream().allMatch(node -> knowsAll(node, size)));
        for (SimulatedNode node : nodes) {
            node.administer(admin -> {
                if (node.index < shards) {
                    admin.addSlots(share(node.index, shards));
                } else {
                    admin.replicate(node(node.index % shards).id().text());
                }
            });
        }
        awaitAgreement();
        time.runFor(300);
        return this;
    }

    private static boolean knowsAll(SimulatedNode node, int size) {
        return node.core.state.peers.stream()
                        .filter(peer -> peer.heardAtMs != 0)
                        .count()
                == size - 1;
    }

    void meet(SimulatedNode from, SimulatedNode to) {
        from.administer(admin -> admin.meet(to.ip, SimulatedNode.PORT, SimulatedNode.BUS_PORT));
    }

    long await(String what, BooleanSupplier condition) {
        return time.runUntil(what, 10, 60_000, condition);
    }

    long awaitAgreement() {
        try {
            return time.runUntil("agreement", 100, 30 * timeoutMs, this::agrees);
        } catch (AssertionError e) {
            String views = nodes.stream()
                    .filter(SimulatedNode::isUp)
                    .limit(12)
                    .map(node -> "node " + node.index + (node.core.isOk() ? "\n" : " (down)\n")
                            + NodesConf.format(node.core.view(), false))
                    .collect(Collectors.joining());
            throw new AssertionError("no agreement after healing:\n" + views, e);
        }
    }

    /** Whether every live node serves, and sees each other live node's role, epoch and slots as that node does. */
    boolean agrees() {
        List<SimulatedNode> live = nodes.stream().filter(SimulatedNode::isUp).toList();
        return live.stream().allMatch(node -> node.core.isOk())
                && live.stream().mapToInt(node -> node.self().slotCount).sum() == HashSlot.COUNT
                && live.stream().allMatch(node -> live.stream().allMatch(other -> seesRightly(node, other)));
    }

    private static boolean seesRightly(SimulatedNode observer, SimulatedNode subject) {
        Peer seen = observer.core.state.find(subject.id());
        Peer actual = subject.self();
        return seen != null
                && !seen.isFailing()
                && Objects.equals(seen.primaryId, actual.primaryId)
                && (observer == subject || seen.address.ip().equals(subject.ip))
                && (!actual.isPrimary() || seen.configEpoch == actual.configEpoch)
                && (observer == subject
                        || !actual.isPrimary()
                        || !observer.self().isPrimary()
                        || observer.self().configEpoch != actual.configEpoch)
                && observer.core.state.slots.ownedBy(seen).equals(subject.core.state.slots.ownedBy(actual));
    }

    void log(SimulatedNode node, String note) {
        history = 31 * history + Objects.hash(time.nowMs(), node.index, note);
        if (Seeds.isReplay()) {
            System.out.println(
                    time.nowMs() % 1_000_000 + " node " + node.index + ": " + note.replaceAll("(\\w{6})\\w{34}", "$1"));
        }
    }
}
