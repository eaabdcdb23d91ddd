package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** Drains, dead hosts, probes and memory limits. */
@Tag("full")
class HostScenariosTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Faults faults = new Faults(sandbox);

    @Test
    void scenario16ADrainNeverTakesAWholeShard() {
        Cache cache = sandbox.seeded("replicas: 3");
        CheckedWriter writer = cache.jedisWriter();
        Pod primary = cache.primary(0);
        Pod follower = cache.follower(0);
        assertThat(primary.host()).isNotEqualTo(follower.host());

        patiently().until(() -> faults.evict(primary).status() == 0);
        assertThat(faults.evict(follower).output()).contains("disruption budget");
        patiently().until(() -> faults.evict(follower).status() == 0);
        cache.awaitHealed();

        sandbox.atEnd(() -> sandbox.kubectl.run("uncordon", "node2"));
        sandbox.kubectl.run("drain", "node2", "--delete-emptydir-data", "--timeout=5m");
        assertThat(cache.awaitHealed().assertSeeded().pods())
                .extracting(Pod::host)
                .doesNotContain("node2");
        writer.assertNothingLost();
    }

    @Test
    void scenario17ADeadHostLosesThePrimaryRoleWithTheOperatorDown() {
        Cache cache = sandbox.seeded("replicas: 3, persistence: {mode: AOF}");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        List<Pod> primaries = List.of(cache.primary(0), cache.primary(1), cache.primary(2));
        // The tests' own kube-proxy borrows node1, and the other primaries must remain a majority.
        int shard = IntStream.range(0, 3)
                .filter(i -> !primaries.get(i).host().equals("node1"))
                .filter(i -> primaries.stream()
                                .filter(pod ->
                                        pod.host().equals(primaries.get(i).host()))
                                .count()
                        == 1)
                .findFirst()
                .orElseThrow();
        Pod old = primaries.get(shard);
        Pod heir = cache.follower(shard);
        Operator.stop();

        Runnable restorePower = faults.cutPower(old.host());
        patiently()
                .atMost(Duration.ofSeconds(15))
                .until(() -> cache.info(heir, "role").equals("master"));
        writer.awaitProgress();
        restorePower.run();
        Kubectl.throughFailures()
                .until(() ->
                        cache.info(cache.pod(old.name()), "master_link_status").equals("up"));
        Operator.start();

        cache.awaitHealed().assertSeeded();
        writer.assertOnlyATailLost();
    }

    @Test
    void scenario18ProbesDoNotKillALoadingNode() {
        Cache cache = sandbox.seeded("""
                mode: Standalone,
                  podTemplate: {spec: {containers: [{name: node, livenessProbe: {periodSeconds: 2, failureThreshold: 3}}]}}""");
        CheckedWriter writer = cache.write(StockClients.plain(
                cache.address(), cache.clientConfig(StockClients.PATIENT).build()));
        Pod primary = cache.primary(0);
        String name = cache.follower(0).name();
        cache.ask(primary, jedis -> jedis.aclSetUser("slotwright-replication", "-psync"));
        sandbox.kubectl.run("delete", "pod", name);
        // A millisecond for each seeded key is several liveness windows.
        Kubectl.throughFailures()
                .until(() -> cache.ask(cache.pod(name), jedis -> jedis.configSet("key-load-delay", "1000"))
                        .equals("OK"));
        cache.ask(primary, jedis -> jedis.aclSetUser("slotwright-replication", "+psync"));

        patiently().during(Duration.ofSeconds(10)).untilAsserted(() -> {
            assertThat(cache.info(cache.pod(name), "loading")).isEqualTo("1");
            assertThat(cache.pod(name).ready()).isFalse();
        });
        assertThat(cache.awaitHealed().pods()).allMatch(pod -> pod.restarts() == 0);
        writer.assertFlawless();
    }

    @Test
    void scenario19AFullNodeEvictsAndIsNeverKilled() {
        Cache cache = sandbox.seeded("""
                persistence: {mode: RDB}, resources: {requests: {cpu: 100m}, limits: {memory: 256Mi}},
                  config: {maxmemory-policy: allkeys-lru, cluster-node-timeout: 30000}""");
        Pod primary = cache.primary(0);
        Pod follower = cache.follower(0);
        String value = "v".repeat(8192);

        try (Jedis jedis = cache.connect(primary)) {
            for (int megabyte = 0; megabyte < 3 * 256; megabyte++) {
                if (megabyte == 200) {
                    jedis.bgsave();
                    sandbox.kubectl.run("delete", "pvc", "data-" + follower, "--wait=false");
                    sandbox.kubectl.run("delete", "pod", follower);
                    patiently().until(() -> !cache.info(primary, "sync_full").equals("1"));
                }
                try (Pipeline pipeline = jedis.pipelined()) {
                    for (int i = 0; i < 128; i++) {
                        pipeline.set("big:" + megabyte + ":" + i, value);
                    }
                }
            }
        }

        assertThat(cache.awaitHealed().pods()).allMatch(pod -> pod.restarts() == 0);
        assertThat(Long.parseLong(cache.info(primary, "evicted_keys"))).isPositive();
    }
}
