package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.EveryType;
import io.slotwright.e2e.harness.Ledger;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.SmallCluster;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.UnifiedJedis;

@Tag("full")
class ImportTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void aRedisClusterOfThreeShardsUnderWritesBecomesFourWithNoWriteMissing(@TempDir Path folder) {
        SmallCluster redis = new SmallCluster(ServerProcess.Kind.REDIS, folder, Backups.TEST_HOST, "sesame", 3, 1);
        sandbox.atEnd(redis);
        UnifiedJedis source = redis.client();
        sandbox.atEnd(source);
        EveryType.fill(source, 100);
        Ledger ledger = new Ledger(source);
        sandbox.atEnd(ledger);

        sandbox.kubectl.putSecret("old-redis", Map.of("password", "sesame"));
        Cache cache = sandbox.cache("cache")
                .apply("replicas: 4, followersPerShard: 0, bootstrap: {import: {address: '%s', secretName: old-redis}}"
                        .formatted(redis.address()));
        assertThat(awaitBootstrap(cache, "following the source").has("lagBytes"))
                .isTrue();
        UnifiedJedis client = new Backups(sandbox).clusterClient(cache);
        assertThatThrownBy(() -> client.set("too", "early")).hasMessageStartingWith("READONLY");
        assertThat(cache.condition("Ready").path("reason").asText()).isEqualTo("Bootstrapping");

        redis.replaceAPrimary();
        Operator.kill();
        ledger.awaitProgress();
        Plugin plugin = new Plugin(sandbox.kubectl);
        plugin.run("cutover", "cache", "--no-wait");
        awaitBootstrap(cache, "waiting for writes to the source to stop");
        ledger.close();
        assertThat(plugin.run("cutover", "cache", "--timeout=360")).contains("takes writes now");

        ledger.assertAllIn(client::get);
        Map<String, String> contents = Backups.contents(cache);
        System.out.println(contents.size() + " keys imported");
        EveryType.assertSame(contents, redis.contents());
        cache.assertBalanced(4);
        assertThat(client.set("now", "writable")).isEqualTo("OK");
        assertThat(source.get("now")).isNull();
    }

    private static JsonNode awaitBootstrap(Cache cache, String message) {
        return patiently()
                .until(
                        () -> cache.status().path("bootstrap"),
                        status -> status.path("message").asText().contains(message));
    }
}
