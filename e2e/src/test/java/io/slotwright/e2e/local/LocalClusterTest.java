package io.slotwright.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.StockClients;
import io.slotwright.e2e.local.LocalRun.Node;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code slotwright local} in mode Cluster. */
class LocalClusterTest {
    /** No stall of the machine should look like a failed node. */
    private static final String CALM = ", config: {cluster-node-timeout: 60000}";

    @TempDir
    Path folder;

    @Test
    void aCopyOfTheDistributionStartsAClusterAndFollowsEditsWithoutLosingAWrite() throws IOException {
        Path copy = folder.resolve("else where");
        Programs.output("cp", "-R", Programs.ROOT.resolve("target/dist"), copy);
        try (LocalRun run = new LocalRun(folder, copy.resolve("bin/slotwright").toString())) {
            List<Node> nodes =
                    run.edit("replicas: 2, followersPerShard: 0" + CALM).start().awaitReady();
            assertThat(nodes).extracting(Node::slots).containsExactly(8192, 8192);
            assertThat(run.output()).contains("Connect: redis-cli -c -p " + run.port);

            try (CheckedWriter writer = writer(run)) {
                nodes = run.edit("replicas: 3, followersPerShard: 0" + CALM).awaitEdit();
                assertThat(nodes).extracting(Node::slots).containsExactlyInAnyOrder(5461, 5461, 5462);
                assertThat(run.output()).containsPattern("Resharding \\[[#.]+] \\d+/5461 slots");

                run.edit("replicas: many").await("spec.replicas cannot be many");
                run.edit("replicas: 0").await("spec.replicas must be from 1 to 500");
                run.edit("config: {maxmemory-policy: oldest}").await("spec.config.maxmemory-policy must be one of");
                writer.awaitProgress();

                nodes = run.edit("replicas: 1, followersPerShard: 1" + CALM).awaitEdit();
                assertThat(nodes).extracting(Node::role).containsExactly("primary", "follower");
                writer.assertFlawless();
            }

            List<ProcessHandle> processes = run.nodeProcesses();
            run.interrupt();
            assertThat(processes).hasSize(2).noneMatch(ProcessHandle::isAlive);
        }
    }

    @Test
    void aBadFileOrATakenPortEndsTheRunWithTheCause() throws IOException {
        try (LocalRun run = new LocalRun(folder)) {
            run.start().await("cache.yaml: no such file");
            assertThat(run.awaitExit()).isEqualTo(1);
            run.edit("replica: 3").start().await("spec.replica is not a known field");
            assertThat(run.awaitExit()).isEqualTo(1);
            try (var _ = new ServerSocket(run.port, 1, InetAddress.getLoopbackAddress())) {
                run.edit("replicas: 1").start().await("is in use; choose another with --port");
                assertThat(run.awaitExit()).isEqualTo(1);
            }
        }
    }

    @Test
    @Tag("full")
    void itRollsHealsAndComesBackFromItsFiles() throws IOException {
        String spec = "replicas: 3, persistence: {mode: AOF}";
        try (LocalRun run = new LocalRun(folder)) {
            run.edit(spec).start().awaitReady();
            try (CheckedWriter writer = writer(run)) {
                List<ProcessHandle> before = run.nodeProcesses();
                List<Node> nodes = run.edit(spec + ", restartedAt: now").awaitEdit();
                assertThat(before).noneMatch(ProcessHandle::isAlive);

                run.interrupt();
                assertThat(run.start().awaitReady()).hasSameSizeAs(nodes);
                writer.assertNothingLost();
            }
            try (CheckedWriter writer = writer(run)) {
                List<Node> nodes = run.edit(spec + ", restartedAt: now, followersPerShard: 2")
                        .awaitEdit();
                run.kill(nodes.stream()
                        .filter(node -> node.slots() > 0)
                        .findFirst()
                        .orElseThrow());
                assertThat(run.awaitReady()).hasSize(9);
                writer.assertOnlyATailLost();
            }
        }
    }

    private static CheckedWriter writer(LocalRun run) {
        return new CheckedWriter(StockClients.jedisCluster(
                run.address(), StockClients.config(null, StockClients.PATIENT).build()));
    }
}
