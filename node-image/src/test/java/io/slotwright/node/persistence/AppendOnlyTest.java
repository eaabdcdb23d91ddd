package io.slotwright.node.persistence;

import static io.slotwright.node.testing.Eventually.eventually;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.dataset.Loader;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.ReplicationControl;
import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Servers.Node;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AppendOnlyTest {
    private static final String[] LOGGING = {"--appendonly", "yes", "--save", ""};

    @TempDir
    Path folder;

    private Servers servers;

    @BeforeEach
    void start() {
        servers = new Servers(folder);
    }

    @AfterEach
    void stop() {
        servers.close();
    }

    private static Path part(Node node, String name) {
        return node.folder().resolve("appendonlydir/appendonly.aof." + name);
    }

    /** A stopped node whose one increment holds this text. */
    private Node stoppedWith(String increment) throws IOException {
        Node node = servers.start(LOGGING);
        node.server().close();
        Files.writeString(part(node, "1.incr.aof"), increment, ISO_8859_1);
        return node;
    }

    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec", "no"})
    void aWriteIsInTheFileBeforeItIsAcknowledged(String policy) throws IOException {
        Node node = servers.start("--appendonly", "yes", "--appendfsync", policy);
        for (int i = 0; i < 20; i++) {
            node.must("SET", "key", i);
            assertThat(Files.readString(part(node, "1.incr.aof"))).endsWith(Wire.encode("SET", "key", i));
        }
    }

    @Test
    void aRewriteReplacesTheOldPartsAndKeepsTheDatabase() {
        Node node = servers.start(LOGGING);
        node.must("SELECT", 4);
        node.must("INCR", "count");
        node.must("BGREWRITEAOF");
        node.awaitInfo("aof_rewrites", "1");
        node.must("INCR", "count");

        assertThat(node.folder().resolve("appendonlydir").toFile().list())
                .containsExactlyInAnyOrder(
                        "appendonly.aof.manifest", "appendonly.aof.2.base.rdb", "appendonly.aof.2.incr.aof");
        node = servers.restart(node, LOGGING);
        node.must("SET", "count", "elsewhere");
        node = servers.restart(node, LOGGING);
        node.must("SELECT", 4);
        assertThat(node.must("GET", "count")).isEqualTo("2");
    }

    @Test
    void rewritesOnceItHasGrown() {
        Node node = servers.start("--appendonly", "yes", "--auto-aof-rewrite-min-size", "10kb");
        node.must("SET", "key", "x".repeat(20_000));

        node.awaitInfo("aof_rewrites", "1");
        assertThat(Long.parseLong(node.info("aof_current_size"))).isLessThan(10_000);
    }

    @Test
    void startsFromASnapshotAndFromThenOnWinsOverIt() {
        Node node = servers.start();
        node.must("INCR", "count");
        node.shutDown();

        node = servers.restart(node, LOGGING);
        assertThat(node.must("INCR", "count")).isEqualTo(2L);

        assertThat(servers.restart(node, LOGGING).must("GET", "count")).isEqualTo("2");
    }

    @Test
    void aLogThatWasTurnedOffDoesNotPassForComplete() {
        Node node = servers.restart(servers.start(LOGGING), LOGGING);
        assertThat(node.server().server().engine().hooks().replication().recovered())
                .isEqualTo(ReplicationControl.Recovered.EVERYTHING);
        node.must("CONFIG", "SET", "appendonly", "no");
        node.must("SET", "unlogged", 1);

        node = servers.restart(node, LOGGING);

        assertThat(node.server().server().engine().hooks().replication().recovered())
                .isEqualTo(ReplicationControl.Recovered.SNAPSHOT);
    }

    @Test
    void canBeTurnedOnWhileRunning() {
        Node node = servers.start("--appendfsync", "always");
        node.must("INCR", "count");
        assertThat(node.client().error("WAITAOF", 1, 0, 0)).contains("appendonly is disabled");

        node.must("CONFIG", "SET", "appendonly", "yes");
        node.must("INCR", "count");

        assertThat(servers.restart(node, LOGGING).must("GET", "count")).isEqualTo("2");
    }

    @Test
    void refusesWritesWhileItsFirstBaseCannotBeWritten() throws IOException {
        Node node = servers.start();
        Path obstacle = Files.createFile(node.folder().resolve("appendonlydir"));
        node.must("CONFIG", "SET", "appendonly", "yes");
        node.awaitInfo("aof_last_write_status", "err");
        assertThat(node.client().error("SET", "key", 1)).startsWith("MISCONF");

        Files.delete(obstacle);

        eventually().until(() -> node.client().call("SET", "key", 1).equals("OK"));
        assertThat(servers.restart(node, LOGGING).must("GET", "key")).isEqualTo("1");
    }

    @Test
    void aFollowerLogsItsSyncAndItsStream() {
        Node primary = servers.start(LOGGING);
        primary.must("INCR", "count");
        Node follower = servers.start(LOGGING);
        follower.must("SET", "its own", 1);
        follower.follow(primary.port());
        primary.must("INCR", "count");

        assertThat(primary.client().list("WAITAOF", 1, 1, 0)).containsExactly(1L, 1L);

        follower = servers.restart(follower, LOGGING);
        assertThat(follower.client().list("MGET", "count", "its own")).containsExactly("2", null);
    }

    @Test
    void aKeyThatHasExpiredSinceIsReplayedAsItWas() throws IOException {
        Node node = stoppedWith(Wire.encode("SET", "kept", 5, "PXAT", 1)
                + Wire.encode("INCR", "kept")
                + Wire.encode("PERSIST", "kept"));

        assertThat(servers.restart(node, LOGGING).must("GET", "kept")).isEqualTo("6");
    }

    @Test
    void cutsATornTailAtEveryLength() throws IOException {
        String whole = Wire.encode("SET", "kept", 1);
        String torn = Wire.encode("MULTI") + Wire.encode("SET", "lost", "\0*1") + Wire.encode("EXEC");
        Node node = servers.start("--save", "");
        Engine engine = node.server().server().engine();
        Path file = folder.resolve("torn.aof");
        for (int length = 0; length < torn.length(); length++) {
            Files.writeString(file, whole + torn.substring(0, length) + "\0".repeat(length % 2 * 5000), ISO_8859_1);
            try (AofReplay replay =
                    new AofReplay(engine, new Loader(engine, Loader.Source.START_OF_STREAM, () -> true), true)) {
                replay.load(List.of(file));
            }
            assertThat(Files.readString(file)).isEqualTo(whole);
            assertThat(node.client().list("KEYS", "*")).containsExactly("kept");
        }
    }

    @Test
    void keepsATornTailIfToldTo() throws IOException {
        Node node = stoppedWith("*3\r\n$3\r\nSE");

        assertThatThrownBy(() -> servers.restart(node, "--appendonly", "yes", "--aof-load-truncated", "no"))
                .hasMessageContaining("aof-load-truncated");
        Node repaired = servers.restart(node, LOGGING);
        repaired.must("SET", "key", 1);
        assertThat(servers.restart(repaired, LOGGING).must("GET", "key")).isEqualTo("1");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "garbage\r\n",
                "*2\r\n$3\r\nDEL\r\n$1\r\nabc",
                "*2\r\n$3\r\nDEL\r\n$9000\r\na\r\n",
                "*1\r\n$8\r\nJSON.SET\r\n",
                "*2\r\n$6\r\nSELECT\r\n$2\r\n99\r\n",
                "\0\0\0\0"
            })
    void otherDamageStopsTheStartAndLeavesTheFile(String damage) throws IOException {
        String sound = Wire.encode("SET", "key", 1);
        Node node = stoppedWith(sound + damage + sound);

        assertThatThrownBy(() -> servers.restart(node, LOGGING))
                .hasMessageContainingAll("appendonly.aof.1.incr.aof", "at offset " + sound.length());
        assertThat(Files.readString(part(node, "1.incr.aof"), ISO_8859_1)).isEqualTo(sound + damage + sound);
    }

    @Test
    void aMissingPartStopsTheStartAndPartsWithoutAManifestAreKept() throws IOException {
        Node node = stoppedWith(Wire.encode("SET", "key", 1));
        Files.delete(part(node, "1.base.rdb"));
        assertThatThrownBy(() -> servers.restart(node, LOGGING)).hasMessageContainingAll("1.base.rdb", "No such file");

        Files.delete(part(node, "manifest"));
        servers.restart(node, LOGGING);
        assertThat(node.folder().resolve("appendonlydir")).isDirectoryContaining("glob:**1.incr.aof.unlisted-*");
    }

    @Test
    void takesOverTheSingleFileOfAnOlderRedis() throws IOException {
        Node node = servers.start();
        Files.writeString(node.folder().resolve("appendonly.aof"), "#TS:1700000000\r\n" + Wire.encode("INCR", "count"));

        node = servers.restart(node, LOGGING);
        node.must("INCR", "count");

        assertThat(servers.restart(node, LOGGING).must("GET", "count")).isEqualTo("2");
    }
}
