package io.slotwright.node.persistence;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.engine.ReplicationControl.Recovered;
import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Servers.Node;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SavesTest {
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

    private static Recovered recovered(Node node) {
        return node.server().server().engine().hooks().replication().recovered();
    }

    @Test
    void aBackgroundSaveHoldsTheInstantOfItsCommand() {
        Node node = servers.start();
        node.must("SET", "key", "before");
        assertThat(node.must("BGSAVE")).isEqualTo("Background saving started");
        node.must("SET", "key", "after");
        node.awaitInfo("rdb_saves", "1");

        assertThat(node.info("rdb_changes_since_last_save")).isEqualTo("1");
        assertThat(servers.restart(node).must("GET", "key")).isEqualTo("before");
    }

    @Test
    void savesByRule() {
        Node node = servers.start("--save", "1", "2");
        node.must("MSET", "a", 1, "b", 2);
        node.awaitInfo("rdb_changes_since_last_save", "0");

        assertThat(servers.restart(node).must("DBSIZE")).isEqualTo(2L);
    }

    @Test
    void onlyTheFirstStartAfterACleanStopTakesItsSnapshotForComplete() {
        Node node = servers.start();
        assertThat(recovered(node)).isEqualTo(Recovered.NOTHING);
        node.must("SET", "key", 1);
        node.shutDown();

        node = servers.restart(node);
        assertThat(recovered(node)).isEqualTo(Recovered.EVERYTHING);
        assertThat(node.must("INCR", "key")).isEqualTo(2L);

        assertThat(recovered(servers.restart(node))).isEqualTo(Recovered.SNAPSHOT);
    }

    @Test
    void refusesWritesAndStoppingUntilASaveSucceeds() throws IOException {
        Node node = servers.start();
        Path obstacle = Files.createDirectories(node.folder().resolve("dump.rdb/in the way"));
        node.must("SET", "key", 1);

        assertThat(node.client().error("SAVE")).contains("dump.rdb");
        assertThat(node.client().error("SET", "key", 2)).startsWith("MISCONF");
        assertThatThrownBy(node::shutDown).hasMessageContaining("cannot be saved");
        assertThat(node.must("GET", "key")).isEqualTo("1");

        Files.delete(obstacle);
        Files.delete(obstacle.getParent());
        eventually().until(() -> node.client().call("SET", "key", 2).equals("OK"));
    }

    @Test
    void damageStopsTheStartAndLeavesTheFile() throws IOException {
        Node node = servers.start();
        node.must("SET", "key", "some value");
        node.shutDown();
        Path file = node.folder().resolve("dump.rdb");
        byte[] damaged = Files.readAllBytes(file);
        damaged[damaged.length - 12] ^= 1;
        Files.write(file, damaged);

        assertThatThrownBy(() -> servers.restart(node)).hasMessageContainingAll("dump.rdb", "checksum", "offset");
        assertThat(file).hasBinaryContent(damaged);
    }

    @ParameterizedTest
    @ValueSource(strings = {"no", "yes"})
    void replicationResumesAfterEitherSideRestarts(String appendOnly) {
        Node primary = servers.start("--appendonly", appendOnly, "--shutdown-timeout", "120");
        String[] following = {"--appendonly", appendOnly, "--replicaof", "127.0.0.1", "" + primary.port()};
        Node follower = servers.start(following);
        primary.must("SELECT", 3);
        primary.must("INCR", "count");
        follower.catchUpWith(primary);

        follower.shutDown();
        primary.must("INCR", "count");
        follower = servers.restart(follower, following);
        follower.catchUpWith(primary);
        assertThat(primary.info("sync_full")).isEqualTo("1");

        primary.shutDown();
        primary = servers.restart(primary, "--appendonly", appendOnly);
        primary.must("SET", "other", 1);
        follower.catchUpWith(primary);
        assertThat(primary.info("sync_full")).isEqualTo("0");
        assertThat(follower.must("GET", "other")).isEqualTo("1");
        follower.must("SELECT", 3);
        assertThat(follower.must("GET", "count")).isEqualTo("2");
    }

    @Test
    void aPrimaryThatReturnsResumesFromItsHeir() {
        Node primary = servers.start("--shutdown-timeout", "120");
        Node heir = servers.start().follow(primary.port());
        primary.must("INCR", "count");
        primary.shutDown();
        heir.must("REPLICAOF", "NO", "ONE");
        heir.must("INCR", "count");

        Node returned = servers.restart(primary).follow(heir.port());

        returned.catchUpWith(heir);
        assertThat(returned.must("GET", "count")).isEqualTo("2");
        assertThat(heir.info("sync_full")).isEqualTo("0");
    }

    @Test
    void aFollowerThatCrashedResumesFromItsSnapshot() {
        Node primary = servers.start();
        Node follower = servers.start().follow(primary.port());
        primary.must("INCR", "count");
        follower.catchUpWith(primary);
        follower.must("SAVE");
        primary.must("INCR", "count");

        follower = servers.restart(follower).follow(primary.port());

        follower.catchUpWith(primary);
        assertThat(follower.must("GET", "count")).isEqualTo("2");
        assertThat(primary.info("sync_full")).isEqualTo("1");
    }

    @Test
    void debugTakesTheDataThroughItsFiles() {
        Node node = servers.start("--enable-debug-command", "yes", "--appendonly", "yes");
        node.must("SET", "saved", 1);
        node.must("DEBUG", "RELOAD");
        node.must("SET", "logged", 1);
        node.must("DEBUG", "LOADAOF");
        assertThat(node.client().list("KEYS", "*")).containsExactlyInAnyOrder("saved", "logged");

        node.must("DEBUG", "RELOAD", "NOSAVE");
        node.must("DEBUG", "LOADAOF");
        assertThat(node.client().list("KEYS", "*")).containsExactly("saved");
    }
}
