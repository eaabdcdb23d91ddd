package io.slotwright.e2e.local;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import io.slotwright.e2e.local.LocalRun.Node;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;

/** {@code slotwright local} in modes Standalone and Sentinel. */
class LocalReplicationTest {
    @TempDir
    Path folder;

    @Test
    void aStandalonePrimaryThatReturnsEmptyErasesNobody() throws IOException {
        try (LocalRun run = new LocalRun(folder)) {
            Node first = primary(run.edit("mode: Standalone").start().awaitReady());
            try (Jedis jedis = first.connect()) {
                jedis.set("kept", "yes");
                assertThat(jedis.waitReplicas(1, 100_000)).isEqualTo(1);
            }
            run.kill(first);

            for (Node node : awaitSuccessor(run, first)) {
                try (Jedis jedis = node.connect()) {
                    assertThat(jedis.get("kept")).isEqualTo("yes");
                }
            }
        }
    }

    @Test
    @Tag("full")
    void sentinelModeRollsAndFailsOver() throws IOException {
        try (LocalRun run = new LocalRun(folder)) {
            List<Node> nodes = run.edit("mode: Sentinel").start().awaitReady();
            Set<HostAndPort> sentinels = nodes.stream()
                    .filter(node -> node.role().equals("sentinel"))
                    .map(Node::address)
                    .collect(Collectors.toSet());
            assertThat(sentinels).hasSize(3);
            Supplier<CheckedWriter> writers = () -> new CheckedWriter(StockClients.jedisSentinel(
                    "cache",
                    sentinels,
                    StockClients.config(null, StockClients.PATIENT).build()));

            try (CheckedWriter writer = writers.get()) {
                nodes = run.edit("mode: Sentinel, restartedAt: now").awaitEdit();
                writer.assertNothingLost();
            }
            try (CheckedWriter writer = writers.get()) {
                run.kill(primary(nodes));
                awaitSuccessor(run, primary(nodes));
                writer.assertOnlyATailLost();
            }
        }
    }

    /** A node that stalls and recovers makes the table appear again too. */
    private static List<Node> awaitSuccessor(LocalRun run, Node old) throws IOException {
        List<Node> nodes;
        do {
            nodes = run.awaitReady();
        } while (primary(nodes).name().equals(old.name()));
        return nodes;
    }

    private static Node primary(List<Node> nodes) {
        return nodes.stream()
                .filter(node -> node.role().equals("primary"))
                .findFirst()
                .orElseThrow();
    }
}
