package io.slotwright.e2e.transfer;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.EveryType;
import io.slotwright.e2e.harness.Ledger;
import io.slotwright.e2e.harness.Ports;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import io.slotwright.e2e.harness.SmallCluster;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.UnifiedJedis;

/** A live import from real Redis, through what may befall its source. */
@Tag("full")
class ImportTest {
    @TempDir
    Path folder;

    private SmallCluster ours(int shards) {
        return new SmallCluster(Kind.OURS, folder, "127.0.0.1", null, shards, 0, "--ingest", "yes");
    }

    private static void askForCutover(SmallCluster ours) {
        ours.nodes().forEach(node -> ours.ask(node, jedis -> jedis.configSet("ingest", "cutover")));
    }

    @Test
    void aClusterIsFollowedThroughAFailoverAndAReshard() throws IOException {
        Path login = Files.createDirectory(folder.resolve("login"));
        Files.writeString(login.resolve("password"), "sesame\n");
        try (SmallCluster redis = new SmallCluster(Kind.REDIS, folder, "127.0.0.1", "sesame", 3, 1);
                SmallCluster ours = ours(4);
                UnifiedJedis source = redis.client();
                Importer importer =
                        new Importer(folder, redis.address(), ours.address(), "--source-login", login.toString())) {
            EveryType.fill(source, 50);
            try (Ledger ledger = new Ledger(source)) {
                importer.awaitSaying("Following");
                List<ServerProcess> primaries = redis.primaries();
                redis.manage(
                        "reshard",
                        redis.address(),
                        "--cluster-slots",
                        100,
                        "--cluster-from",
                        redis.ask(primaries.get(0), Jedis::clusterMyId),
                        "--cluster-to",
                        redis.ask(primaries.get(1), Jedis::clusterMyId));
                Eventually.eventually()
                        .untilAsserted(() -> assertThat(importer.log()).contains("starting over"));
                importer.awaitSaying("Following");

                redis.replaceAPrimary();
                ledger.awaitProgress();
                askForCutover(ours);
                importer.awaitSaying("waiting for writes to the source to stop");
                ledger.awaitProgress();
            }
            importer.awaitSuccess();

            EveryType.assertSame(ours.contents(), redis.contents());
            System.out.println(importer.log());
        }
    }

    @Test
    void aPrimaryThatDiesIsReplacedByItsReplicaWithoutANewCopy() throws IOException {
        try (ServerProcess first = ServerProcess.redis(folder, "--repl-diskless-sync", "no");
                ServerProcess second = ServerProcess.redis(folder, "--replicaof", "127.0.0.1", "" + first.port());
                SmallCluster ours = ours(3);
                Jedis before = first.connect();
                Jedis after = second.connect()) {
            Eventually.eventually().until(() -> "up".equals(second.info("master_link_status")));
            try (Importer importer = new Importer(folder, first.address(), ours.address())) {
                importer.awaitSaying("Following");
                before.mset("a", "1", "b", "2", "c", "3", "d", "4");
                before.del("a", "b");
                assertThat(before.waitReplicas(2, 50_000)).isEqualTo(2);

                first.kill();
                after.replicaofNoOne();
                after.incr("c");
                askForCutover(ours);
                importer.awaitSuccess();
            }

            EveryType.assertSame(ours.contents(), EveryType.contents(Stream.of(second.connect())));
            assertThat(second.info("sync_full")).isEqualTo("0");
        }
    }

    @Test
    void aSourceWithTlsAndAUserThatMayOnlyReplicateIsEnough() throws IOException {
        Path tls = Files.createDirectory(folder.resolve("tls"));
        Programs.output(
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "rsa:2048",
                "-nodes",
                "-subj",
                "/CN=source",
                "-keyout",
                folder.resolve("key.pem"),
                "-out",
                tls.resolve("ca.crt"));
        Files.writeString(tls.resolve("username"), "importer");
        Files.writeString(tls.resolve("password"), "wrong");
        int port = Ports.next();
        try (ServerProcess redis = ServerProcess.redis(
                        folder,
                        "--tls-port",
                        "" + port,
                        "--tls-auth-clients",
                        "no",
                        "--tls-cert-file",
                        tls.resolve("ca.crt").toString(),
                        "--tls-key-file",
                        folder.resolve("key.pem").toString());
                ServerProcess ours = ServerProcess.ours(folder, "--ingest", "cutover");
                Jedis source = redis.connect();
                Importer importer = new Importer(
                        folder,
                        "localhost:" + port,
                        ours.address(),
                        "--source-tls",
                        tls.toString(),
                        "--source-login",
                        tls.toString())) {
            source.set("key", "value");
            importer.awaitSaying("WRONGPASS");

            source.aclSetUser("importer", "on", ">wrong", "+info", "+psync", "+replconf");
            importer.awaitSuccess();

            EveryType.assertSame(
                    EveryType.contents(Stream.of(ours.connect())), EveryType.contents(Stream.of(redis.connect())));
        }
    }
}
