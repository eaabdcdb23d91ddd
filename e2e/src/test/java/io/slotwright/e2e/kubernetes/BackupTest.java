package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.e2e.harness.EveryType;
import io.slotwright.e2e.harness.Ledger;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.S3Server;
import io.slotwright.e2e.harness.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import javax.net.ssl.SSLParameters;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.UnifiedJedis;

@Tag("full")
class BackupTest {
    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    private final Kubectl kubectl = sandbox.kubectl;
    private final Backups backups = new Backups(sandbox);

    @TempDir
    Path folder;

    @Test
    void threeShardsUnderWritesAreRestoredIntoFiveAndLoadInRedis() throws IOException {
        S3Server s3 = backups.startStorage(folder);
        Cache cache = sandbox.cache("cache").apply("replicas: 3").awaitReady();
        UnifiedJedis client = backups.clusterClient(cache);
        EveryType.fill(client, 100);
        Map<String, String> atRest = Backups.contents(cache);
        try (Ledger ledger = new Ledger(client)) {
            assertThat(new Plugin(kubectl)
                            .run(
                                    "backup",
                                    "cache",
                                    "--name",
                                    "first",
                                    "--bucket",
                                    S3Server.BUCKET,
                                    "--endpoint",
                                    s3.endpoint(),
                                    "--secret",
                                    "s3"))
                    .contains("Completed: 3 shards");
            ledger.awaitProgress();
        }
        assertThat(cache.info(cache.follower(0), "cmdstat_sync"))
                .as("the follower sent the snapshot")
                .startsWith("calls=1");
        kubectl.run("delete", "rdc", "cache", "--wait=false");

        Path stored = s3.bucket().resolve(backups.status("first").path("path").asText());
        Map<String, String> inFiles = loadInRedis(stored, 3);
        assertThat(inFiles).containsAllEntriesOf(atRest).containsKey("ledger:count:0");

        Files.move(stored.resolve("shard-1.rdb"), folder.resolve("hidden"));
        Cache restored = sandbox.cache("restored")
                .apply("replicas: 5, followersPerShard: 0, bootstrap: {restore: {backupName: first}}");
        assertThat(restored.awaitCondition("Degraded", "BootstrapFailed"))
                .contains("shard-1.rdb: there is no such file");
        assertThat(restored.condition("Ready").path("status").asText()).isEqualTo("False");
        Files.move(folder.resolve("hidden"), stored.resolve("shard-1.rdb"));

        restored.awaitReady().assertBalanced(5);
        System.out.println(restored.status().path("bootstrap"));
        EveryType.assertSame(Backups.contents(restored), inFiles);
        restored.nodes().forEach(pod -> {
            try (Jedis jedis = restored.connect(pod)) {
                EveryType.assertHasFunction(jedis);
            }
        });
        assertThat(backups.clusterClient(restored).set("new", "write")).isEqualTo("OK");
    }

    private Map<String, String> loadInRedis(Path stored, int shards) throws IOException {
        List<Jedis> servers = new ArrayList<>();
        for (int shard = 0; shard < shards; shard++) {
            ServerProcess redis = new ServerProcess(ServerProcess.Kind.REDIS, folder);
            sandbox.atEnd(redis);
            Files.copy(stored.resolve("shard-" + shard + ".rdb"), redis.folder().resolve("dump.rdb"));
            servers.add(redis.start().connect());
            EveryType.assertHasFunction(servers.getLast());
        }
        return EveryType.contents(servers.stream());
    }

    @Test
    void noDeathInMidBackupLeavesAFalseCompletedOrAPartialUpload() throws Exception {
        S3Server s3 = backups.startStorage(folder);
        Cache cache = sandbox.cache("cache").apply("mode: Standalone").awaitReady();
        fillWithNoise(cache);
        String spec = "cluster: cache, whenDeleted: Delete, " + Backups.storage(s3);

        backups.create("operator-dies", spec);
        s3.freezeInMidUpload();
        Operator.kill();
        s3.thaw();
        assertWhole("operator-dies", s3);

        backups.create("source-dies", spec + ", retries: 0");
        s3.freezeInMidUpload();
        Pod follower = cache.follower(0);
        kubectl.run("delete", "pod", follower.name(), "--grace-period=1");
        s3.thaw();
        assertFailedAndGone("source-dies", s3);

        backups.create("storage-dies", spec + ", retries: 0");
        s3.freezeInMidUpload();
        s3.close();
        assertThat(backups.awaitEnd("storage-dies").path("cleanedUp").asBoolean())
                .isFalse();
        s3.start();
        assertFailedAndGone("storage-dies", s3);

        backups.create("job-dies", spec);
        s3.freezeInMidUpload();
        kubectl.run("delete", "pods", "-l", "slotwright.io/transfer-for=cache", "--grace-period=1");
        s3.thaw();
        assertWhole("job-dies", s3);
    }

    /** Several parts' worth, of bytes that do not compress. */
    private static void fillWithNoise(Cache cache) {
        Random random = new Random(1);
        byte[] value = new byte[256 * 1024];
        try (Jedis jedis = cache.connect(cache.primary(0))) {
            for (int i = 0; i < 400; i++) {
                random.nextBytes(value);
                jedis.set(("noise:" + i).getBytes(UTF_8), value);
                jedis.waitReplicas(1, 50_000);
            }
        }
    }

    /** Also deletes it, with its files. */
    private void assertWhole(String name, S3Server s3) {
        JsonNode status = backups.awaitEnd(name);
        assertThat(status.path("phase").asText()).isEqualTo("Completed");
        String path = status.path("path").asText();
        assertThat(s3.files()).containsExactly(path + "/manifest.json", path + "/shard-0.rdb");
        assertThat(Programs.output(
                        Programs.redis("redis-check-rdb"), s3.bucket().resolve(path + "/shard-0.rdb")))
                .contains("RDB looks OK", "400 keys read");
        kubectl.run("delete", "redisbackup", name, "--timeout=6m");
        assertThat(s3.files()).isEmpty();
    }

    private void assertFailedAndGone(String name, S3Server s3) {
        assertThat(backups.awaitEnd(name).path("phase").asText()).isEqualTo("Failed");
        patiently().until(() -> backups.status(name).path("cleanedUp").asBoolean());
        assertThat(s3.files()).isEmpty();
    }

    @Test
    @SuppressWarnings("deprecation") // Jedis's newer way takes only a trust store in a file.
    void aScheduleKeepsTheLastBackupOnAVolumeAndABootstrapNeverOverwrites()
            throws IOException, GeneralSecurityException {
        Authority authority = new Authority(folder);
        kubectl.putSecret("tls", authority.issue("nodes", true));
        Cache cache = sandbox.cache("cache");
        cache.setUpClients(
                config -> config.ssl(true).sslSocketFactory(authority.trusting).sslParameters(new SSLParameters()));
        cache.apply("replicas: 1, followersPerShard: 0, tls: {secretName: tls}")
                .awaitReady()
                .seed();
        assertThat(new Plugin(kubectl).run("cli", "cache", "DBSIZE")).contains("(integer) " + Cache.SEEDED_KEYS);
        kubectl.apply("""
                apiVersion: v1
                kind: PersistentVolumeClaim
                metadata: {name: backups}
                spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
                ---
                apiVersion: slotwright.io/v1
                kind: RedisBackupSchedule
                metadata: {name: often}
                spec:
                  schedule: '* * * * *'
                  timeZone: Asia/Kathmandu
                  keepLast: 1
                  backup: {cluster: cache, storage: {volume: {claimName: backups}}}
                """);
        String first = patiently().until(this::lastCompleted, name -> !name.isEmpty());
        String firstPath = backups.status(first).path("path").asText();
        patiently()
                .until(() ->
                        kubectl.attempt("get", "redisbackup", first).output().contains("NotFound"));
        kubectl.run("patch", "rdbs", "often", "--type=merge", "-p", "spec: {suspend: true}");
        patiently().until(() -> !kubectl.get("rdbs", "often").path("status").has("nextScheduleTime"));

        String restore = "mode: Standalone, persistence: {mode: AOF}, bootstrap: {restore: {%s}}";
        Cache copy = sandbox.cache("copy")
                .apply(restore.formatted("storage: {volume: {claimName: backups}}, path: " + firstPath));
        assertThat(copy.awaitCondition("Degraded", "BootstrapFailed")).contains("manifest.json: there is no such file");
        String fromLast = restore.formatted("backupName: " + lastCompleted());
        copy.apply(fromLast).awaitReady().assertSeeded();
        assertThat(copy.ask(copy.follower(0), Jedis::dbSize)).isEqualTo(Cache.SEEDED_KEYS);

        copy.ask(copy.primary(0), jedis -> jedis.set("newer", "than the backup"));
        kubectl.run("delete", "rdc", "copy", "--cascade=foreground", "--timeout=6m");
        Cache again = sandbox.cache("copy").apply(fromLast).awaitReady();
        assertThat(again.status().at("/bootstrap/phase").asText()).isEqualTo("Skipped");
        assertThat(again.<String>ask(again.primary(0), jedis -> jedis.get("newer")))
                .isEqualTo("than the backup");
        cache.assertSeeded();
    }

    private String lastCompleted() {
        return kubectl.get("rdbs", "often").at("/status/lastCompleted").asText();
    }
}
