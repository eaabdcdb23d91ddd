package io.slotwright.node.bus;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ClusterCommandTest {
    /** ME is the node's own id. */
    private static final String COMMANDS = """
            GET a; CLUSTER KEYSLOT a{b}c; CLUSTER SLOTS; CLUSTER LINKS; ASKING; READONLY; READWRITE; SELECT 1
            CLUSTER ADDSLOTS 16384; CLUSTER ADDSLOTS x; CLUSTER ADDSLOTS 1 1; CLUSTER ADDSLOTS 1 2; CLUSTER ADDSLOTS 2
            CLUSTER ADDSLOTSRANGE 9 5; CLUSTER ADDSLOTSRANGE 5 9 7; CLUSTER ADDSLOTSRANGE 5 9 7 12; CLUSTER DELSLOTS 3
            CLUSTER DELSLOTSRANGE 1 2; CLUSTER COUNTKEYSINSLOT -1; CLUSTER COUNTKEYSINSLOT x; CLUSTER COUNTKEYSINSLOT 5
            CLUSTER GETKEYSINSLOT 1 -1; CLUSTER GETKEYSINSLOT 16384 1; CLUSTER GETKEYSINSLOT 1 0
            CLUSTER MEET nowhere 1; CLUSTER MEET 127.0.0.1 70000; CLUSTER FORGET ME; CLUSTER FORGET x
            CLUSTER REPLICATE ME; CLUSTER REPLICATE x; CLUSTER REPLICAS x; CLUSTER REPLICAS ME; CLUSTER SLAVES ME
            CLUSTER COUNT-FAILURE-REPORTS x; CLUSTER COUNT-FAILURE-REPORTS ME; CLUSTER FAILOVER; CLUSTER FAILOVER NOW
            CLUSTER SETSLOT 1 MIGRATING x; CLUSTER SETSLOT 1 IMPORTING x; CLUSTER SETSLOT 1 NODE x; CLUSTER SETSLOT 1 X
            CLUSTER SETSLOT -1 STABLE; CLUSTER SETSLOT 1 STABLE; CLUSTER SETSLOT 1 NODE ME; CLUSTER SETSLOT 1 IMPORTING x
            CLUSTER SET-CONFIG-EPOCH -1; CLUSTER SET-CONFIG-EPOCH 5; CLUSTER SET-CONFIG-EPOCH 6; CLUSTER BUMPEPOCH
            CLUSTER SAVECONFIG; CLUSTER FLUSHSLOTS; CLUSTER RESET X; CLUSTER RESET SOFT X; CLUSTER RESET; CLUSTER X
            CLUSTER; CLUSTER MYID X; REPLICAOF NO ONE""";

    @Test
    void aLoneNodeAnswersAsRedisDoes(@TempDir Path folder) {
        try (TestCluster cluster = new TestCluster(folder);
                RealRedis redis = RealRedis.start(folder, "--cluster-enabled", "yes");
                Wire theirs = redis.connect()) {
            assertThat(answers(cluster.start().wire())).containsExactlyElementsOf(answers(theirs));
        }
    }

    private static List<String> answers(Wire wire) {
        String id = wire.text("CLUSTER", "MYID");
        return Stream.of(COMMANDS.split("; |\n"))
                .map(line -> line + ": "
                        + wire.call((Object[]) line.replaceAll("\\bME\\b", id).split(" ")))
                .toList();
    }

    @Test
    void aLoneNodeGivesClientsTheAddressThatTheyReachedItAt(@TempDir Path folder) {
        try (TestCluster cluster = new TestCluster(folder)) {
            TestCluster.Node node = cluster.form(1).getFirst();
            long port = node.port();
            node.wire().must("HELLO", 3);
            assertThat(node.wire().list("CLUSTER", "SLOTS"))
                    .containsExactly(List.of(0L, 16383L, List.of("127.0.0.1", port, node.id(), Map.of())));
            Map<String, Object> described = Map.of(
                    "id",
                    node.id(),
                    "port",
                    port,
                    "ip",
                    "127.0.0.1",
                    "endpoint",
                    "127.0.0.1",
                    "role",
                    "master",
                    "replication-offset",
                    0L,
                    "health",
                    "online");
            assertThat(node.wire().list("CLUSTER", "SHARDS"))
                    .containsExactly(Map.of("slots", List.of(0L, 16383L), "nodes", List.of(described)));
        }
    }

    @Test
    void aServerOutsideAClusterSaysSo(@TempDir Path folder) {
        try (TestServer server = TestServer.start(folder)) {
            assertThat(server.connect().error("CLUSTER", "INFO"))
                    .isEqualTo("ERR This instance has cluster support disabled");
        }
    }
}
