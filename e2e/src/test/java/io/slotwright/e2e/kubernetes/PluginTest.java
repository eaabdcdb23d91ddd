package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("full")
class PluginTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Plugin plugin = new Plugin(sandbox.kubectl);

    @Test
    void showsAndOperatesACluster() throws IOException {
        Cache cache = sandbox.seeded("replicas: 2");
        assertThat(plugin.run("status", "cache")).contains("4/4 nodes healthy", "[########........] 8192", "zone");
        JsonNode members = Kubectl.JSON
                .readTree(plugin.attempt("status", "cache", "-o", "json").output())
                .path("members");
        assertThat(members.valueStream()
                        .filter(member -> member.path("role").asText().equals("primary"))
                        .mapToLong(member -> member.path("keys").asLong())
                        .sum())
                .isEqualTo(Cache.SEEDED_KEYS);

        for (String key : List.of("a", "b")) {
            plugin.run("cli", "cache", "--", "RPUSH", key, "-x", "two words");
            assertThat(plugin.run("cli", "cache", "LRANGE", key, "0", "-1")).isEqualTo("1) -x\n2) two words\n");
        }
        assertThat(plugin.run("cli", "cache", "--primaries", "DBSIZE")).contains("cache-shard-0-", "cache-shard-1-");
        assertFails("WRONGTYPE", "cli", "cache", "GET", "a");
        assertFails("not found", "status", "absent");
        assertFails("nowhere", "status", "cache", "--context", "nowhere");
        assertFails("give --shard or --to", "failover", "cache");
        assertFails("give --bucket or --claim", "backup", "cache");
        assertFails("no spec.bootstrap.import", "cutover", "cache");

        CheckedWriter writer = cache.jedisWriter();
        // Else the operator might hand the shard straight back, to spread the primaries.
        cache.patch("paused: true");
        assertHandsOver(cache, "--shard", 1);
        cache.patch("paused: false");
        writer.assertFlawless();
    }

    @ParameterizedTest
    @ValueSource(strings = {"Standalone", "Sentinel"})
    void failsOverInEveryMode(String mode) {
        Cache cache = sandbox.seeded("mode: " + mode);
        assertHandsOver(cache, "--to", cache.follower(0).name());
        cache.awaitHealed().assertSeeded();
        assertThat(plugin.run("status", "cache")).contains("mode " + mode, "[################] 16384");
    }

    @Test
    void restartsEveryNode() {
        Cache cache = sandbox.seeded("mode: Standalone");
        List<String> before = cache.incarnations();

        assertThat(plugin.run("restart", "cache", "--timeout=360")).contains("has restarted");

        assertThat(cache.assertSeeded().incarnations()).doesNotContainAnyElementsOf(before);
    }

    private void assertHandsOver(Cache cache, String flag, Object value) {
        int shard = value instanceof Integer index ? index : 0;
        Pod heir = cache.follower(shard);
        assertThat(plugin.run("failover", "cache", flag, value)).contains(heir.name() + " is the primary");
        patiently().until(() -> cache.primary(shard).name().equals(heir.name()));
    }

    private void assertFails(String words, Object... arguments) {
        Programs.Outcome outcome = plugin.attempt(arguments);
        assertThat(outcome.output()).contains(words).doesNotContain("Exception");
        assertThat(outcome.status()).isEqualTo(1);
    }
}
