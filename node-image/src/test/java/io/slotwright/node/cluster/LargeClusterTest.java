package io.slotwright.node.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.cluster.SimulatedNode.Survives;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Reports convergence times and gossip traffic for 1,000 nodes, or for {@code -Dnodes=N}. */
@Tag("full")
class LargeClusterTest {
    private static final long TIMEOUT_MS = 15_000;
    private static final long STEADY_MS = 15_000;

    @Test
    void convergesAndFailsOver() {
        int size = Integer.getInteger("nodes", 1000);
        SimulatedCluster cluster = new SimulatedCluster(1);
        cluster.timeoutMs = TIMEOUT_MS;
        startFromFiles(cluster, size);
        long connectMs = cluster.time.runUntil(
                "links",
                100,
                60_000,
                () -> cluster.nodes.stream()
                        .allMatch(node -> node.core.isOk()
                                && node.core.state.peers.stream().allMatch(Peer::isConnected)));
        cluster.time.runFor(TIMEOUT_MS);

        cluster.network.resetCounters();
        cluster.time.runFor(STEADY_MS);
        double packetsPerSecond = cluster.network.packets * 1000.0 / (double) STEADY_MS / size;
        long packetBytes = cluster.network.meanPacketBytes();

        cluster.node(0).crash(Survives.NOTHING);
        long failoverMs = cluster.await("a successor", cluster.node(size / 2)::takesWrites);
        long agreedMs = failoverMs + cluster.awaitAgreement();

        SimulatedNode newcomer = cluster.add();
        newcomer.start();
        cluster.meet(newcomer, cluster.node(1));
        long joinMs = cluster.awaitAgreement();

        System.out.printf(
                Locale.ROOT,
                "%d nodes: connected in %d ms; each sends %.1f packets/s of %d bytes; writes resume %d ms after a crash,"
                        + " all agree after %d ms; a new node knows and is known to all in %d ms%n",
                size,
                connectMs,
                packetsPerSecond,
                packetBytes,
                failoverMs,
                agreedMs,
                joinMs);
        assertThat(failoverMs).isLessThan(TIMEOUT_MS + 500);
    }

    /** Half the nodes lead and half follow. */
    private static void startFromFiles(SimulatedCluster cluster, int size) {
        int shards = size / 2;
        List<NodeId> ids =
                Stream.generate(() -> NodeId.random(cluster.random)).limit(size).toList();
        IntStream.range(0, size).forEach(i -> cluster.add());
        BiFunction<SimulatedNode, Integer, NodeView> describe = (node, extraFlags) -> {
            int shard = node.index % shards;
            boolean leads = node.index < shards;
            return new NodeView(
                    ids.get(node.index),
                    new NodeAddress(node.ip, SimulatedNode.PORT, 0, SimulatedNode.BUS_PORT),
                    NodeNames.NONE,
                    ids.get(shard),
                    extraFlags | (leads ? NodeFlags.PRIMARY : NodeFlags.FOLLOWER),
                    leads ? null : ids.get(shard),
                    0,
                    0,
                    shard + 1L,
                    false,
                    0,
                    leads ? SimulatedCluster.share(shard, shards) : SlotSet.EMPTY);
        };
        List<NodeView> everyone =
                cluster.nodes.stream().map(node -> describe.apply(node, 0)).toList();
        for (SimulatedNode node : cluster.nodes) {
            List<NodeView> file = new ArrayList<>(everyone);
            file.set(node.index, describe.apply(node, NodeFlags.MYSELF));
            node.disk = new ClusterView(file, List.of(), shards, 0);
            node.start();
        }
    }
}
