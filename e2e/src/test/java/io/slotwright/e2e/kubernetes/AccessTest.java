package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.StockClients;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Map;
import javax.net.ssl.SSLParameters;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;

/** Passwords, certificates and access from outside. */
@Tag("full")
class AccessTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @TempDir
    Path folder;

    @Test
    void scenario20APasswordRotatesWithAnOverlapThoughTheOperatorRestarts() {
        sandbox.kubectl.putSecret("mine", Map.of("password", "first-password"));
        Cache cache = sandbox.seeded("replicas: 2, auth: {secretName: mine, rotationOverlapSeconds: 60}");
        List<String> pods = cache.incarnations();
        CheckedWriter before = cache.jedisWriter();

        sandbox.kubectl.putSecret("mine", Map.of("password", "second-password"));
        Operator.kill();
        patiently()
                .until(() ->
                        sandbox.kubectl.secret("cache-connection", "password").equals("second-password"));
        cache.usePassword("second-password");
        CheckedWriter after = cache.lettuceWriter();
        assertThat(cache.pods()).allMatch(pod -> accepts(pod, "default", "first-password"));
        before.assertFlawless();

        patiently().until(() -> cache.pods().stream().noneMatch(pod -> accepts(pod, "default", "first-password")));
        after.assertFlawless();
        assertThat(cache.awaitHealed().incarnations()).isEqualTo(pods);
        assertThat(cache.info(cache.primary(0), "sync_full")).isEqualTo("1");
        assertThat(Operator.log() + sandbox.kubectl.get("rdc,events,pods,configmaps,statefulsets"))
                .doesNotContain("first-password", "second-password");
    }

    @Test
    @SuppressWarnings("deprecation") // Jedis's newer way takes only a trust store in a file.
    void aRenewedCertificateLoadsUnderLoadWithoutARestart() throws IOException, GeneralSecurityException {
        Authority authority = new Authority(folder);
        sandbox.kubectl.putSecret("tls", authority.issue("first", true));
        Cache cache = sandbox.cache("cache");
        // Pod addresses are in no certificate.
        cache.setUpClients(
                config -> config.ssl(true).sslSocketFactory(authority.trusting).sslParameters(new SSLParameters()));
        cache.apply("replicas: 2, tls: {secretName: tls}").awaitReady().seed();
        List<String> pods = cache.incarnations();
        CheckedWriter writer = cache.jedisWriter();

        sandbox.kubectl.putSecret("tls", authority.issue("second", false));
        for (Pod pod : cache.pods()) {
            patiently().until(() -> authority.shownBy(pod).equals("CN=second"));
        }
        assertThat(cache.incarnations()).isEqualTo(pods);

        cache.scale(3).awaitHealed().assertSeeded();
        writer.assertFlawless();
    }

    @Test
    void wrongOrMissingCredentialsAreRefusedOnTheClientBusAndReplicationPorts() {
        sandbox.kubectl.putSecret("app", Map.of("password", "app-password"));
        Cache cache = sandbox.seeded(
                "followersPerShard: 0, users: [{name: app, secretName: app, rules: '~app:* +@all -@dangerous'}]");
        Pod pod = cache.primary(0);

        try (Jedis jedis = new Jedis(pod.ip(), 6379, 60_000)) {
            assertThatThrownBy(() -> jedis.get("seed:1")).hasMessageStartingWith("NOAUTH");
            assertThatThrownBy(() -> psync(jedis)).hasMessageStartingWith("NOAUTH");
            assertThatThrownBy(() -> jedis.auth("wrong")).hasMessageStartingWith("WRONGPASS");
            jedis.auth("app", "app-password");
            assertThat(jedis.set("app:1", "mine")).isEqualTo("OK");
            assertThatThrownBy(() -> jedis.get("seed:1")).hasMessageStartingWith("NOPERM");
            // Even every right of a client does not stand in for the link secret.
            jedis.auth("default", cache.password());
            assertThatThrownBy(() -> psync(jedis)).hasMessageContaining("secret");
        }

        try (ServerProcess stranger = ServerProcess.ours(folder, "--cluster-enabled", "yes");
                Jedis jedis = stranger.connect()) {
            jedis.clusterMeet(pod.ip(), 6379);
            patiently().until(() -> !jedis.clusterNodes().contains("handshake"));
            assertThat(jedis.clusterNodes().lines()).hasSize(1);
        }
        assertThat(cache.ask(pod, Jedis::clusterNodes).lines()).hasSize(1);
    }

    @Test
    void aClientOutsideThePodNetworkFollowsRedirectsThroughAFailover() {
        Cache cache = sandbox.seeded("replicas: 3, external: {type: NodePort}");
        Faults faults = new Faults(sandbox);
        Pod victim = cache.primary(0);
        Pod entry = cache.primary(1);
        int port = sandbox.kubectl
                .get("service", entry + "-external")
                .at("/spec/ports/0/nodePort")
                .asInt();
        // From here on the test reaches a pod only through a node port.
        faults.drop("ip saddr 10.200.0.1 ct original ip daddr 10.244.0.0/16");
        CheckedWriter writer = cache.write(StockClients.jedisCluster(
                new HostAndPort(entry.json().at("/status/hostIP").asText(), port),
                cache.clientConfig(StockClients.IMPATIENT).build()));

        faults.destroy(victim);

        patiently().until(() -> !cache.status().at("/shards/0/primary").asText().equals(victim.name()));
        writer.assertOnlyATailLost();
        faults.mendNetwork();
        cache.awaitHealed().assertSeeded();
    }

    private static void psync(Jedis jedis) {
        jedis.sendCommand(() -> "PSYNC".getBytes(UTF_8), "?", "-1");
    }

    private static boolean accepts(Pod pod, String user, String password) {
        try (Jedis jedis = new Jedis(pod.ip(), 6379, 60_000)) {
            return jedis.auth(user, password).equals("OK");
        } catch (redis.clients.jedis.exceptions.JedisAccessControlException refused) {
            return false;
        }
    }
}
