package io.slotwright.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.Programs.Outcome;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the API server refuses before the operator sees it. */
class SchemaTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void aBadSpecIsRejectedAtApplyNamingTheField() {
        Map.of(
                        "replicas: 0", "spec.replicas",
                        "replicas: three", "spec.replicas",
                        "followersPerShard: -1", "spec.followersPerShard",
                        "shards: 3", "spec.shards",
                        "mode: Ring", "spec.mode",
                        "mode: Sentinel, replicas: 2", "spec.replicas must be 1",
                        "hibernated: true", "spec.hibernated needs spec.persistence",
                        "persistence: {size: big}", "spec.persistence.size")
                .forEach((spec, field) -> assertRejected(Cache.manifest("cache", spec), field));
        assertRejected(Cache.manifest("a".repeat(41), "replicas: 1"), "at most 40");
    }

    @Test
    void whatIsFixedAtCreationCannotChange() {
        sandbox.cache("cache").apply("paused: true");
        assertRejected(Cache.manifest("cache", "paused: true, mode: Standalone"), "spec.mode is fixed");
        assertRejected(Cache.manifest("cache", "paused: true, persistence: {mode: AOF}"), "spec.persistence.mode");
    }

    @Test
    void everyExampleIsAccepted() {
        assertThat(sandbox.kubectl.run("apply", "--dry-run=server", "-f", Programs.ROOT.resolve("crds/examples")))
                .contains("rediscluster.slotwright.io/cache created");
    }

    private void assertRejected(String manifest, String words) {
        Outcome outcome = sandbox.kubectl.attemptWith(manifest, "apply");
        assertThat(outcome.status()).as(manifest).isNotZero();
        assertThat(outcome.output()).contains(words);
    }
}
