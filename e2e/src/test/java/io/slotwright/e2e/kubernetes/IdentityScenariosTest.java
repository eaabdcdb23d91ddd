package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.time.Duration;
import java.util.List;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import redis.clients.jedis.Jedis;

/** Changed addresses, and clusters that split or merge. */
@Tag("full")
class IdentityScenariosTest {
    private static final String ON_ONE_HOST = ", podTemplate: {spec: {nodeSelector: {kubernetes.io/hostname: node2}}}";

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Faults faults = new Faults(sandbox);

    @Test
    void scenario06AllAddressesChange() {
        Cache cache = sandbox.seeded("replicas: 3, persistence: {mode: Both}");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        List<String> ids = ids(cache);
        List<String> addresses = cache.pods().stream().map(Pod::ip).toList();

        sandbox.kubectl.run("delete", "pods", "--all");

        cache.awaitHealed().assertSeeded();
        assertThat(cache.pods()).extracting(Pod::ip).doesNotContainAnyElementsOf(addresses);
        assertThat(ids(cache)).isEqualTo(ids);
        writer.assertNothingLost();
    }

    @Test
    void scenario06TwoMembersSwapAddresses() {
        Cache cache = sandbox.seeded("replicas: 2, followersPerShard: 0, persistence: {mode: AOF}" + ON_ONE_HOST);
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        List<String> ids = ids(cache);
        List<Pod> before = cache.pods();

        cache.patch("paused: true");
        patiently().until(() -> cache.status().path("state").asText().equals("Paused"));
        resize("cache-shard-0", 0);
        resize("cache-shard-1", 0);
        startAt(cache, "cache-shard-0", 0, before.get(1));
        startAt(cache, "cache-shard-1", 0, before.get(0));
        cache.patch("paused: false").awaitHealed().assertSeeded();

        assertThat(ids(cache)).isEqualTo(ids);
        writer.assertNothingLost();
    }

    @Test
    void scenario07AReusedAddressMergesNoClusters() {
        Cache first = sandbox.cache("first").apply("persistence: {mode: AOF}" + ON_ONE_HOST);
        Cache second = sandbox.cache("second").apply("persistence: {mode: AOF}" + ON_ONE_HOST);
        first.awaitReady().seed();
        second.awaitReady();
        CheckedWriter writer = first.jedisWriter();
        List<String> ids = ids(first);
        Pod stays = first.pod("first-shard-0-0");
        Pod gone = first.pod("first-shard-0-1");

        Operator.stop();
        resize("first-shard-0", 1);
        resize("second-shard-0", 1);
        startAt(second, "second-shard-0", 1, gone);
        Pod stranger = second.pod("second-shard-0-1");
        first.ask(stays, jedis -> jedis.clusterMeet(stranger.ip(), 6379));
        patiently()
                .during(Duration.ofSeconds(10))
                .ignoreExceptionsInstanceOf(Throwable.class)
                .untilAsserted(() -> {
                    assertThat(second.ask(stranger, Jedis::clusterNodes)).doesNotContain(ids);
                    assertThat(first.ask(stays, Jedis::clusterNodes)).doesNotContain(ids(second));
                });
        Operator.start();

        first.awaitHealed().assertSeeded();
        assertThat(second.awaitHealed().seededKeysLeft()).isZero();
        writer.assertNothingLost();
    }

    @Test
    void scenario08ARecreatedPodRejoinsItsShard() {
        Cache cache = sandbox.seeded("replicas: 2");
        CheckedWriter writer = cache.jedisWriter();
        for (Pod pod : cache.pods()) {
            sandbox.kubectl.run("delete", "pod", pod);
            cache.awaitHealed();
            // Its role now says nothing: once in sync it may be handed the shard, to spread the primaries.
            assertThat(sandbox.kubectl.run("logs", pod)).contains("In sync with the primary");
        }
        cache.assertSeeded();
        writer.assertNothingLost();
    }

    @Test
    void scenario09AnInterruptedCreationFinishes() {
        Cache cache = sandbox.cache("cache").apply("replicas: 3");
        List<Predicate<Pod>> stages = List.of(
                pod -> true,
                pod -> cache.ask(pod, Jedis::clusterNodes).lines().count() > 1,
                pod -> !cache.ask(pod, Jedis::clusterInfo).contains("cluster_slots_assigned:0"));
        for (Predicate<Pod> stage : stages) {
            patiently()
                    .pollInterval(Duration.ofMillis(100))
                    .ignoreExceptionsInstanceOf(Throwable.class)
                    .until(() -> stage.test(cache.pod("cache-shard-0-0")));
            sandbox.kubectl.run("delete", "pod", "cache-shard-0-0", "--force", "--grace-period=0");
            Operator.kill();
        }

        cache.awaitHealed().seed().jedisWriter().assertFlawless();
    }

    @Test
    void scenario10MostPrimariesDie() {
        Cache cache = sandbox.seeded("replicas: 3");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        List<Pod> heirs = List.of(cache.follower(0), cache.follower(1));

        faults.destroy(cache.primary(0), cache.primary(1));

        patiently()
                .until(() ->
                        heirs.stream().allMatch(heir -> cache.info(heir, "role").equals("master")));
        cache.awaitHealed().assertSeeded();
        writer.assertOnlyATailLost();
        assertThat(cache.status().has("lastDataLoss")).isFalse();
    }

    private static List<String> ids(Cache cache) {
        return cache.pods().stream()
                .map(pod -> cache.ask(pod, Jedis::clusterMyId))
                .toList();
    }

    private void resize(String set, int size) {
        sandbox.kubectl.run("scale", "statefulset", set, "--replicas=" + size);
        sandbox.kubectl.run("wait", "--for=delete", "pod/" + set + "-" + size, "--timeout=3m");
    }

    private void startAt(Cache cache, String set, int index, Pod formerOwner) {
        faults.reuseAddressOf(formerOwner);
        sandbox.kubectl.run("scale", "statefulset", set, "--replicas=" + (index + 1));
        Kubectl.throughFailures().until(() -> !cache.pod(set + "-" + index).ip().isEmpty());
        assertThat(cache.pod(set + "-" + index).ip()).isEqualTo(formerOwner.ip());
    }
}
