package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Ways in which restarts and upgrades have cost people their data. */
@Tag("full")
class DataLossScenariosTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Faults faults = new Faults(sandbox);

    @Test
    void scenario01TheRepairWipesNoData() {
        Cache cache = sandbox.seeded("replicas: 3, persistence: {mode: AOF}");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        faults.drop("tcp dport 16379");
        sandbox.kubectl.run("delete", "pods", "--all");

        cache.awaitCondition("Degraded", "NodesApart");
        // Longer than the operator waits for anything.
        patiently()
                .atMost(Duration.ofMinutes(5))
                .during(Duration.ofSeconds(150))
                .until(() -> cache.condition("Degraded").path("status").asText().equals("True"));
        faults.mendNetwork();

        cache.awaitHealed().assertSeeded();
        writer.assertNothingLost();
        for (Pod pod : cache.pods()) {
            String commands = cache.ask(pod, jedis -> jedis.info("commandstats"));
            assertThat(commands).doesNotContain("flush", "cluster|reset");
        }
    }

    @Test
    void scenario02BothCopiesNeverRollTogether() {
        faults.publishNextImage();
        Cache cache = sandbox.seeded("replicas: 3");
        List<CheckedWriter> writers = List.of(cache.jedisWriter(), cache.lettuceWriter(StockClients.IMPATIENT));

        cache.patch("image: " + Faults.NEXT_IMAGE);
        patiently().until(() -> {
            List<Pod> pods = cache.pods();
            assertThat(pods.stream().filter(Pod::ready)).hasSizeGreaterThanOrEqualTo(5);
            return pods.stream().allMatch(pod -> pod.json().toString().contains(Faults.NEXT_IMAGE));
        });

        cache.awaitHealed().assertSeeded();
        writers.forEach(CheckedWriter::assertFlawless);
        assertThat(cache.events())
                .filteredOn(event -> event.contains("hands over"))
                .hasSizeGreaterThanOrEqualTo(3);
    }

    @Test
    void scenario03AFollowerIsNotReadyBeforeItHasSynced() {
        Cache cache = sandbox.seeded("persistence: {mode: AOF}");
        CheckedWriter writer = cache.jedisWriter();
        Pod primary = cache.primary(0);
        Pod follower = cache.follower(0);
        cache.ask(primary, jedis -> jedis.aclSetUser("slotwright-replication", "-psync"));
        faults.deleteWithVolume(follower);

        Kubectl.throughFailures()
                .until(() -> cache.info(cache.pod(follower.name()), "role").equals("slave"));
        patiently().during(Duration.ofSeconds(6)).untilAsserted(() -> {
            assertThat(cache.pod(follower.name()).ready()).isFalse();
            assertThat(faults.evict(primary).output()).contains("disruption budget");
        });
        cache.ask(primary, jedis -> jedis.aclSetUser("slotwright-replication", "+psync"));
        patiently().until(() -> faults.evict(primary).status() == 0);

        cache.awaitHealed().assertSeeded();
        writer.assertNothingLost();
    }

    @Test
    void scenario04AnEmptyPrimaryDoesNotEraseItsFollower() {
        Cache cache = sandbox.seeded("replicas: 3, config: {cluster-node-timeout: 60000}");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        Pod heir = cache.follower(0);

        faults.crash(cache.primary(0));

        patiently().until(() -> cache.info(heir, "role").equals("master"));
        cache.awaitHealed().assertSeeded();
        writer.assertOnlyATailLost();
    }

    @Test
    void scenario04APrimaryThatLostItsVolumeDoesNotEraseItsFollower() {
        Cache cache = sandbox.seeded("persistence: {mode: AOF}, config: {cluster-node-timeout: 60000}");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        Pod heir = cache.follower(0);

        faults.deleteWithVolume(cache.primary(0));

        patiently().until(() -> cache.info(heir, "role").equals("master"));
        cache.awaitHealed().assertSeeded();
        writer.assertOnlyATailLost();
    }

    @Test
    void scenario05AnOperatorUpgradeRestartsOnlyWhatChanged() {
        faults.publishNextImage();
        Cache cache = sandbox.seeded("replicas: 1, followersPerShard: 0");
        CheckedWriter writer = cache.jedisWriter();
        List<String> before = cache.incarnations();

        Operator.upgrade("podAnnotations.release=next");
        cache.patch("config: {hz: 11}").awaitReady();
        assertThat(cache.incarnations()).isEqualTo(before);

        Operator.upgrade("nodeImage.tag=next");
        patiently()
                .until(() -> cache.pods().stream()
                        .allMatch(pod -> pod.json().toString().contains(Faults.NEXT_IMAGE)));
        cache.awaitHealed().assertSeeded();
        writer.assertNothingLost();
        assertThat(cache.events()).anyMatch(event -> event.contains("temporary follower"));
    }
}
