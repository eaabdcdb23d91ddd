package io.slotwright.e2e.cluster;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static io.slotwright.e2e.harness.ServerProcess.Kind.OURS;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** redis-cli --cluster, on our nodes alone and on a mix with redis-server. */
class RedisCliTest {
    private static final int KEYS = 1000;
    private static final int SLOTS_MOVED = 60;

    @TempDir
    Path folder;

    @Test
    void managesAMixedCluster() {
        createCheckReshardAndDelete(Kind.REDIS);
    }

    @Test
    @Tag("full")
    void managesOurNodesAlone() {
        createCheckReshardAndDelete(OURS);
    }

    /** Keys move from a node of this kind to one of ours, and on to another of this kind. */
    private void createCheckReshardAndDelete(Kind second) {
        try (Members members = new Members(folder)) {
            List<ServerProcess> nodes = members.start(OURS, second, second, OURS);
            ServerProcess first = nodes.getFirst();
            ServerProcess extra = nodes.getLast();
            Members.create(nodes.subList(0, 3));
            CheckedWriter.Client client = Members.client(first);
            IntStream.range(0, KEYS).forEach(i -> client.set().accept("key" + i, "value" + i));

            Members.manage("add-node", extra.address(), first.address());
            awaitAgreement(nodes);
            reshard(nodes, nodes.get(1), extra);
            assertThat(Members.ask(extra, Jedis::dbSize)).isPositive();
            reshard(nodes, extra, nodes.get(2));
            assertThat(Members.ask(extra, Jedis::dbSize)).isZero();
            Members.manage("del-node", first.address(), Members.id(extra));

            awaitAgreement(nodes.subList(0, 3));
            assertThat(Members.manage("check", first.address()))
                    .contains(KEYS + " keys in 3 masters", "All 16384 slots covered");
            IntStream.range(0, KEYS)
                    .forEach(i -> assertThat(client.get().apply("key" + i)).isEqualTo("value" + i));
            client.close().run();
        }
    }

    private static void reshard(List<ServerProcess> nodes, ServerProcess from, ServerProcess to) {
        Members.manage(
                "reshard",
                from.address(),
                "--cluster-from",
                Members.id(from),
                "--cluster-to",
                Members.id(to),
                "--cluster-slots",
                SLOTS_MOVED);
        awaitAgreement(nodes);
    }

    private static void awaitAgreement(List<ServerProcess> nodes) {
        Members.awaitOk(nodes);
        eventually().untilAsserted(() -> {
            nodes.forEach(node -> assertThat(Members.ask(node, Jedis::clusterNodes))
                    .doesNotContain("handshake")
                    .hasLineCount(nodes.size()));
            Members.manage("check", nodes.getFirst().address());
        });
    }
}
