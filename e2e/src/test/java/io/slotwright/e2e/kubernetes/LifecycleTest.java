package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** Changes to a running cluster other than its number of shards. */
@Tag("full")
class LifecycleTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void optionsFollowersPersistenceAndVolumesChangeWithoutARestart() {
        Cache cache = sandbox.seeded("persistence: {mode: RDB, whenDeleted: Delete}");
        CheckedWriter writer = cache.jedisWriter();
        List<String> before = cache.incarnations();

        assertThat(cache.patch("config: {dir: /etc}").awaitCondition("Degraded", "InvalidSpec"))
                .contains("spec.config.dir");
        cache.patch("config: {dir: null, timeout: 900}, followersPerShard: 2, persistence: {mode: AOF, size: 2Gi}")
                .awaitHealed();
        for (Pod pod : cache.pods()) {
            assertThat(cache.option(pod, "timeout")).isEqualTo("900");
            assertThat(cache.info(pod, "aof_enabled")).isEqualTo("1");
        }
        patiently().untilAsserted(() -> assertThat(volumeSizes()).containsExactly("2Gi", "2Gi", "2Gi"));
        assertThat(cache.incarnations()).containsAll(before);

        cache.patch("config: null, followersPerShard: 0").awaitHealed().assertSeeded();
        assertThat(cache.option(cache.primary(0), "timeout")).isEqualTo("0");
        patiently().untilAsserted(() -> assertThat(volumeSizes()).hasSize(1));
        writer.assertNothingLost();

        sandbox.kubectl.run("delete", "rdc", "cache");
        patiently()
                .until(() -> sandbox.kubectl.list("pvc,pods,services,secrets").isEmpty());
    }

    private List<String> volumeSizes() {
        return sandbox.kubectl.list("pvc").stream()
                .map(claim -> claim.at("/status/capacity/storage").asText())
                .toList();
    }

    @Test
    void aScaleInThatWouldNotFitIsRefused() {
        Cache cache = sandbox.seeded("replicas: 2, followersPerShard: 0, config: {maxmemory: 64mb}");
        // These tags hash to slots 3300 and 15495.
        Map.of(0, "{b}", 1, "{a}").forEach((shard, tag) -> {
            try (Jedis jedis = cache.connect(cache.primary(shard));
                    Pipeline pipeline = jedis.pipelined()) {
                IntStream.range(0, 4000).forEach(i -> pipeline.set(tag + i, "v".repeat(8192)));
            }
        });

        cache.scale(1).awaitCondition("Degraded", "ScaleInDoesNotFit");
        cache.assertBalanced(2);
        cache.scale(2).awaitReady().assertSeeded();
    }

    @Test
    void theServiceOfAStandaloneFollowsItsPrimaryThroughARollAndACrash() {
        Cache cache = sandbox.seeded("mode: Standalone");
        CheckedWriter writer = cache.write(StockClients.plain(
                cache.address(), cache.clientConfig(StockClients.IMPATIENT).build()));
        try (Jedis reader = new Jedis(
                cache.service("cache-followers", 6379),
                cache.clientConfig(StockClients.PATIENT).build())) {
            assertThat(reader.info("replication")).contains("role:slave");
        }

        cache.patch("restartedAt: now").awaitHealed();
        writer.assertNothingLost();

        Pod heir = cache.follower(0);
        new Faults(sandbox).crash(cache.primary(0));
        patiently().until(() -> cache.info(heir, "role").equals("master"));
        cache.awaitHealed().assertSeeded();
    }
}
