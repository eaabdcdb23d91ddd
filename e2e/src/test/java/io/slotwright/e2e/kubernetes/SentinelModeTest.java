package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;

/** Mode Sentinel, above all without the operator's help. */
@Tag("full")
class SentinelModeTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Faults faults = new Faults(sandbox);

    @Test
    void withTheOperatorStoppedClientsMoveToTheNewPrimaryAndAnEmptyOneErasesNobody() throws IOException {
        Cache cache = sandbox.seeded("mode: Sentinel, followersPerShard: 2");
        assertThat(sentinels(cache)).extracting(Pod::host).doesNotHaveDuplicates();
        HostAndPort service = cache.service("cache-sentinel", 26379);
        List<CheckedWriter> writers = List.of(
                cache.write(StockClients.jedisSentinel(
                        "cache",
                        Set.of(service),
                        cache.clientConfig(StockClients.IMPATIENT).build())),
                cache.write(StockClients.lettuceSentinel("cache", service, cache.password())),
                cache.write(RedisPy.sentinelClient("cache", List.of(service.getHost()), cache.password())));
        Pod old = cache.primary(0);
        Operator.stop();

        faults.crash(old);

        Kubectl.throughFailures()
                .until(() ->
                        cache.info(cache.pod(old.name()), "master_link_status").equals("up"));
        writers.forEach(CheckedWriter::assertOnlyATailLost);
        cache.assertSeeded();
        Operator.start();
        cache.awaitHealed();
    }

    @Test
    void aPrimaryThatIsCutOffStopsTakingWrites() {
        Cache cache = sandbox.seeded("mode: Sentinel, followersPerShard: 2, config: {min-replicas-max-lag: 3}");
        Pod old = cache.primary(0);
        Operator.stop();

        faults.drop("ip saddr 10.244.0.0/16 ip daddr " + old.ip());
        try (Jedis jedis = cache.connect(old)) {
            // The lag is counted in whole seconds.
            patiently()
                    .atMost(Duration.ofSeconds(5))
                    .pollInterval(Duration.ofMillis(100))
                    .untilAsserted(() ->
                            assertThatThrownBy(() -> jedis.set("late", "write")).hasMessageStartingWith("NOREPLICAS"));
        }
        Pod judge = sentinels(cache).getFirst();
        patiently()
                .until(() -> !cache.ask(judge, jedis -> jedis.sentinelGetMasterAddrByName("cache"))
                        .contains(old.ip()));
        faults.mendNetwork();

        patiently().until(() -> cache.info(old, "role").equals("slave"));
        Operator.start();
        cache.awaitHealed().assertSeeded();
    }

    @Test
    void aRollLosesNoWriteAndLeavesNoDeadMemberInTheSentinelsLists() {
        Cache cache = sandbox.seeded("mode: Sentinel");
        CheckedWriter writer = cache.write(StockClients.plain(
                cache.address(), cache.clientConfig(StockClients.IMPATIENT).build()));

        cache.patch("restartedAt: now").awaitHealed().assertSeeded();

        writer.assertNothingLost();
        for (Pod sentinel : sentinels(cache)) {
            Map<String, String> watched = cache.ask(sentinel, jedis -> jedis.sentinelMaster("cache"));
            assertThat(watched).containsEntry("num-other-sentinels", "2").containsEntry("num-slaves", "1");
        }
    }

    private static List<Pod> sentinels(Cache cache) {
        return cache.pods().stream().filter(Pod::sentinel).toList();
    }
}
