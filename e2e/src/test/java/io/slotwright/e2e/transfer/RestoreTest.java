package io.slotwright.e2e.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.EveryType;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.S3Server;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import io.slotwright.e2e.harness.SmallCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.UnifiedJedis;

/** Backups and restores through a real S3 server, without Kubernetes. */
@Tag("full")
class RestoreTest {
    @TempDir
    Path folder;

    private S3Server s3;

    @BeforeEach
    void startStorage() throws IOException {
        s3 = new S3Server(folder, "127.0.0.1");
        for (var entry : S3Server.CREDENTIALS.entrySet()) {
            Files.writeString(folder.resolve(entry.getKey()), entry.getValue());
        }
    }

    @AfterEach
    void stopStorage() {
        s3.close();
    }

    private Programs.Outcome run(String command, String nodes, String... flags) {
        return Programs.run(Stream.concat(
                        Stream.of(
                                Programs.ours("slotwright"),
                                command,
                                "--nodes",
                                nodes,
                                "--storage",
                                "s3://" + S3Server.BUCKET,
                                "--s3-endpoint",
                                s3.endpoint(),
                                "--s3-secret",
                                folder),
                        Stream.of(flags))
                .toArray());
    }

    @Test
    void aMissingOrDamagedFileIsNamedAndDataIsNeverOverwritten() throws IOException {
        try (SmallCluster cluster = new SmallCluster(Kind.OURS, folder, "127.0.0.1", null, 3, 0);
                ServerProcess single = ServerProcess.ours(folder, "--ingest", "yes");
                UnifiedJedis client = cluster.client();
                Jedis restored = single.connect()) {
            EveryType.fill(client, 30);
            assertThat(run("backup", cluster.address(), "--path", "a/b").output())
                    .contains("3 shards");
            Path file = s3.bucket().resolve("a/b/shard-1.rdb");
            byte[] whole = Files.readAllBytes(file);

            Files.delete(file);
            assertFails(run("restore", single.address(), "--path", "a/b"), "a/b/shard-1.rdb: there is no such file");
            Files.write(file, Arrays.copyOf(whole, whole.length / 2));
            assertFails(run("restore", single.address(), "--path", "a/b"), "a/b/shard-1.rdb: ", "ends too early");
            Files.write(file, Files.readAllBytes(file.resolveSibling("shard-0.rdb")));
            assertFails(run("restore", single.address(), "--path", "a/b"), "a/b/shard-1.rdb: its SHA-256");
            Files.write(file, whole);
            assertThat(run("restore", single.address(), "--path", "a/b").output())
                    .contains("restored 300 keys from 3 files");
            EveryType.assertSame(EveryType.contents(Stream.of(single.connect())), cluster.contents());

            restored.configSet("ingest", "no");
            restored.set("string:0", "newer");
            restored.configSet("ingest", "yes");
            assertThat(run("restore", single.address(), "--path", "a/b").output())
                    .contains("hold data already");
            assertThat(restored.get("string:0")).isEqualTo("newer");
        }
    }

    @Test
    void aDumpOfRedisIsSpreadOverTheShards() throws IOException {
        try (ServerProcess redis = ServerProcess.redis(folder);
                UnifiedJedis source = RedisClient.create("127.0.0.1", redis.port());
                Jedis admin = redis.connect();
                SmallCluster cluster =
                        new SmallCluster(Kind.OURS, folder, "127.0.0.1", null, 3, 0, "--ingest", "yes")) {
            EveryType.fill(source, 30);
            admin.save();
            Files.copy(redis.folder().resolve("dump.rdb"), s3.bucket().resolve("dump.rdb"));
            admin.select(2);
            admin.set("elsewhere", "1");
            admin.save();
            Files.copy(redis.folder().resolve("dump.rdb"), s3.bucket().resolve("two-databases.rdb"));

            assertFails(
                    run("restore", cluster.address(), "--file", "two-databases.rdb"),
                    "two-databases.rdb",
                    "only database 0");
            assertThat(run("restore", cluster.address(), "--file", "dump.rdb").status())
                    .isZero();

            EveryType.assertSame(cluster.contents(), EveryType.contents(Stream.of(redis.connect())));
        }
    }

    @Test
    void aSlotThatMovesInMidBackupLeavesNoBackup() {
        try (SmallCluster cluster = new SmallCluster(Kind.OURS, folder, "127.0.0.1", null, 3, 0);
                UnifiedJedis client = cluster.client()) {
            Random random = new Random(1);
            byte[] value = new byte[1 << 20];
            for (int i = 0; i < 100; i++) {
                random.nextBytes(value);
                client.set(("{a}" + i).getBytes(UTF_8), value);
            }
            CompletableFuture<Programs.Outcome> backup = CompletableFuture.supplyAsync(
                    () -> run("backup", cluster.address(), "--path", "torn"), Thread::startVirtualThread);
            s3.freezeInMidUpload();
            cluster.manage(
                    "reshard",
                    cluster.address(),
                    "--cluster-slots",
                    1,
                    "--cluster-from",
                    cluster.ask(cluster.nodes().get(0), Jedis::clusterMyId),
                    "--cluster-to",
                    cluster.ask(cluster.nodes().get(1), Jedis::clusterMyId));
            s3.thaw();

            assertFails(backup.join(), "slots moved during the backup");
            assertThat(s3.files()).isEmpty();
        }
    }

    @Test
    void aBackupGoesBackIntoARedisClusterAsTheManualSays() throws IOException {
        try (SmallCluster ours = new SmallCluster(Kind.OURS, folder, "127.0.0.1", null, 3, 0);
                SmallCluster redis = new SmallCluster(Kind.REDIS, folder, "127.0.0.1", null, 4, 0);
                UnifiedJedis client = ours.client()) {
            EveryType.fill(client, 10);
            assertThat(run("backup", ours.address(), "--path", "back").status()).isZero();

            for (int shard = 0; shard < 3; shard++) {
                try (ServerProcess plain = new ServerProcess(Kind.REDIS, folder)) {
                    Files.copy(
                            s3.bucket().resolve("back/shard-" + shard + ".rdb"),
                            plain.folder().resolve("dump.rdb"));
                    redis.manage(
                            "import",
                            redis.address(),
                            "--cluster-from",
                            plain.start().address(),
                            "--cluster-copy");
                }
            }

            // MIGRATE sends the time that is left, so a deadline may shift by a moment.
            UnaryOperator<Map<String, String>> roughly = contents -> {
                contents.replaceAll((_, value) -> value.replaceFirst("^(\\w+) \\d+ ", "$1 expires "));
                return contents;
            };
            EveryType.assertSame(roughly.apply(redis.contents()), roughly.apply(ours.contents()));
        }
    }

    private static void assertFails(Programs.Outcome outcome, String... words) {
        assertThat(outcome.output()).contains(words);
        assertThat(outcome.status()).isEqualTo(1);
    }
}
