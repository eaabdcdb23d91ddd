package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.StockClients;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;

/** GitOps, long names, IPv6, restricted pods and service meshes. */
@Tag("full")
class PlatformScenariosTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Faults faults = new Faults(sandbox);

    @Test
    void scenario21LabelsAndReappliesChangeNothing() {
        Cache cache = sandbox.seeded("replicas: 2");
        CheckedWriter writer = cache.jedisWriter();
        List<String> pods = cache.incarnations();
        JsonNode spec = sandbox.kubectl.get("rdc", "cache").path("spec");
        List<String> children = versions();

        for (int release = 0; release < 3; release++) {
            sandbox.kubectl.run("label", "rdc", "cache", "app.kubernetes.io/instance=v" + release, "--overwrite");
            cache.apply("replicas: 2");
        }

        ApiWrites.assertNoneFor(Duration.ofSeconds(15));
        assertThat(versions()).isEqualTo(children);
        assertThat(cache.incarnations()).isEqualTo(pods);
        assertThat(sandbox.kubectl.get("rdc", "cache").path("spec")).isEqualTo(spec);
        writer.assertFlawless();
    }

    private List<String> versions() {
        return sandbox.kubectl.list("services,secrets,configmaps").stream()
                .map(child -> child.at("/metadata/resourceVersion").asText())
                .toList();
    }

    @Test
    void scenario22TheLongestNameWorksUpToTheHighestShard() {
        String name = "n".repeat(40);
        Cache cache =
                sandbox.cache(name).apply("persistence: {mode: RDB}, external: {type: NodePort}, followersPerShard: 0");
        cache.awaitReady().seed().scale(2).awaitHealed().assertSeeded();

        // A thousand pods do not fit here, so the highest shard's StatefulSet is only shown to make its pod.
        cache.patch("paused: true");
        patiently().until(() -> cache.status().path("state").asText().equals("Paused"));
        JsonNode set = sandbox.kubectl.get("statefulset", name + "-shard-1");
        sandbox.kubectl.apply(
                """
                {"apiVersion": "apps/v1", "kind": "StatefulSet", "metadata": {"name": "%s-shard-499"}, "spec": %s}
                """.formatted(name, set.path("spec").toString().replace("shard\":\"1\"", "shard\":\"499\"")));
        patiently()
                .until(() -> sandbox.kubectl
                                .attempt("get", "pod", name + "-shard-499-0")
                                .status()
                        == 0);
        assertThat(sandbox.kubectl
                        .attemptWith(Cache.manifest(name + "n", ""), "apply")
                        .output())
                .contains("at most 40");
    }

    @ParameterizedTest
    @ValueSource(strings = {"6", "46"})
    void scenario23Ipv6OnlyAndDualStack(String versions) {
        Operator.stop();
        faults.givePodsAddresses("46");
        Operator.start();
        faults.givePodsAddresses(versions);
        Cache cache = sandbox.seeded("replicas: 2");
        assertThat(cache.pods())
                .allMatch(pod -> pod.json().at("/status/podIPs").toString().contains("fd00:")
                        && pod.ip().contains(":") == versions.equals("6"));
        // Services here have only IPv4.
        HostAndPort seed = new HostAndPort(cache.primary(0).ip(), 6379);
        List<CheckedWriter> writers = List.of(
                cache.write(StockClients.jedisCluster(
                        seed, cache.clientConfig(StockClients.PATIENT).build())),
                cache.write(StockClients.lettuceCluster(seed, cache.password())));

        Pod heir = cache.follower(1);
        cache.ask(heir, Jedis::clusterFailover);
        patiently().until(() -> cache.info(heir, "role").equals("master"));
        cache.scale(3).awaitHealed().assertSeeded();

        writers.forEach(CheckedWriter::assertNothingLost);
    }

    @Test
    void scenario24RestrictedPodsPersistUnderAnyUserId() {
        Cache cache = sandbox.seeded("""
                persistence: {mode: Both},
                  podTemplate: {spec: {securityContext: {runAsUser: 1000680000, runAsGroup: 0, fsGroup: 1000680000}}}""");
        CheckedWriter writer = cache.jedisWriter(StockClients.IMPATIENT);
        assertThat(cache.ask(cache.primary(0), Jedis::save)).isEqualTo("OK");

        cache.patch("hibernated: true");
        patiently().until(() -> cache.status().path("state").asText().equals("Hibernated"));
        assertThat(cache.pods()).isEmpty();

        cache.patch("hibernated: false").awaitHealed().assertSeeded();
        writer.assertNothingLost();
    }

    @Test
    void scenario25PeersUseAnnouncedAddressesWhenAProxyHidesTheSource() {
        faults.hideSources("tcp dport { 6379, 16379 }");
        Cache cache = sandbox.seeded("replicas: 2");
        CheckedWriter writer = cache.jedisWriter();
        Pod heir = cache.follower(0);
        String clients = cache.ask(cache.primary(0), Jedis::clientList);
        assertThat(clients).doesNotContain("addr=" + heir.ip() + ":");

        cache.ask(heir, Jedis::clusterFailover);
        patiently().until(() -> cache.info(heir, "role").equals("master"));
        cache.patch("restartedAt: now").awaitHealed().assertSeeded();

        List<String> addresses =
                cache.pods().stream().map(pod -> pod.ip() + ":6379").toList();
        assertThat(cache.ask(cache.primary(0), Jedis::clusterNodes)).contains(addresses);
        writer.assertNothingLost();
    }
}
