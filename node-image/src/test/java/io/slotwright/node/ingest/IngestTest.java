package io.slotwright.node.ingest;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Servers.Node;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class IngestTest {
    /** The keys {b}… lie in slot 3300, and {a}… in slot 15495. */
    private static final String LOW_SLOTS = "0-8191";

    private static final String ALL_SLOTS = "0-16383";

    private static final int PIECE_BYTES = 37;

    @TempDir
    Path folder;

    private Servers servers;
    private Node node;
    private String session;

    @BeforeEach
    void startEmpty() {
        servers = new Servers(folder);
        node = servers.start("--ingest", "yes");
        session = node.client().text("INGEST", "RESET");
    }

    @AfterEach
    void stop() {
        servers.close();
    }

    private byte[] snapshotOf(String... commands) throws IOException {
        Node source = servers.start();
        Stream.of(commands).forEach(command -> source.must((Object[]) command.split(" ")));
        source.must("SAVE");
        return Files.readAllBytes(source.folder().resolve("dump.rdb"));
    }

    private Wire feed(String slots, byte[] snapshot) {
        Wire feed = node.server().connect();
        feed.must("INGEST", "BEGIN", session, slots);
        for (int at = 0; at < snapshot.length; at += PIECE_BYTES) {
            feed.must("INGEST", "RDB", Arrays.copyOfRange(snapshot, at, Math.min(at + PIECE_BYTES, snapshot.length)));
        }
        feed.must("INGEST", "END");
        return feed;
    }

    private static String stream(String... commands) {
        return Stream.of(commands)
                .map(command -> Wire.encode((Object[]) command.split(" ")))
                .collect(Collectors.joining());
    }

    @Test
    void keepsTheKeysOfItsSlotsAndPassesThemToFollowers() throws IOException {
        Node follower = servers.start().follow(node.port());
        follower.awaitInfo("master_link_status", "up");
        Wire feed = feed(
                LOW_SLOTS,
                snapshotOf(
                        "SET {b}s 1 PXAT 99999999999999", "RPUSH {b}l x y", "SET {a}s 1", "SELECT 3", "SADD {b}t m"));

        String stream = stream(
                "SELECT 0", "MULTI", "INCR {b}s", "INCR {a}s", "EXEC", "PING", "MSET {a}m 1 {b}m 2", "DEL {a}s {b}l");
        long writes = 0;
        for (int at = 0; at < stream.length(); at += 3) {
            writes = feed.number("INGEST", "STREAM", stream.substring(at, Math.min(at + 3, stream.length())));
        }

        assertThat(writes).as("writes to any slot, removals aside").isEqualTo(3);
        follower.catchUpWith(node);
        for (Node copy : List.of(node, follower)) {
            assertThat(copy.client().list("KEYS", "*")).containsExactlyInAnyOrder("{b}s", "{b}m");
            assertThat(copy.must("GET", "{b}s")).isEqualTo("2");
            assertThat(copy.must("PEXPIRETIME", "{b}s")).isEqualTo(99999999999999L);
            copy.must("SELECT", 3);
            assertThat(copy.client().list("SMEMBERS", "{b}t")).containsExactly("m");
        }
    }

    @Test
    void aFlushAtOneSourceSparesTheSlotsOfAnother() throws IOException {
        byte[] snapshot = snapshotOf("SET {a} 1", "SET {b} 1");
        Wire low = feed(LOW_SLOTS, snapshot);
        feed("8192-16383", snapshot);

        low.must("INGEST", "STREAM", stream("FLUSHALL"));

        assertThat(node.client().list("KEYS", "*")).containsExactly("{a}");
    }

    @Test
    void onlyTheSourceDecidesThatAKeyHasExpired() throws IOException {
        Wire feed = feed(ALL_SLOTS, snapshotOf("SET kept 1", "SET gone 1"));

        feed.must("INGEST", "STREAM", stream("PEXPIREAT kept 5", "PEXPIREAT gone 5"));
        assertThat(node.client().call("GET", "kept")).isNull();
        feed.must("INGEST", "STREAM", stream("PERSIST kept"));
        feed.close();

        eventually().until(() -> node.client().number("DBSIZE") == 1);
        assertThat(node.must("GET", "kept")).isEqualTo("1");
    }

    @Test
    void clientsMayWriteOnlyOnceTheOptionIsOffAndThenNoFeedMay() throws IOException {
        Wire feed = feed(ALL_SLOTS, snapshotOf("SET key 1"));
        assertThat(node.client().error("SET", "key", "2")).startsWith("READONLY");

        node.must("CONFIG", "SET", "ingest", "no");
        node.must("SET", "key", "2");
        assertThat(feed.error("INGEST", "STREAM", stream("DEL key"))).contains("session has ended");

        node.must("CONFIG", "SET", "ingest", "yes");
        assertThat(node.client().error("INGEST", "RESET")).contains("holds data of its own");
        assertThat(node.must("GET", "key")).isEqualTo("2");
    }

    @Test
    void aRestartTellsHalfARestoreFromDataOfItsOwn() throws IOException {
        feed(ALL_SLOTS, snapshotOf("SET key 1"));
        node.must("SAVE");
        node.server().close();
        node = servers.restart(node, "--ingest", "yes");
        assertThat(node.info("ingest_fillable")).isEqualTo("1");

        node.must("CONFIG", "SET", "ingest", "no");
        node.server().close();
        node = servers.restart(node, "--ingest", "yes");
        assertThat(node.client().error("INGEST", "RESET")).contains("holds data of its own");
        assertThat(node.must("GET", "key")).isEqualTo("1");
    }

    @Test
    void aNewSessionOrAChangeOfRoleEndsAFeed() throws IOException {
        byte[] snapshot = snapshotOf();
        Wire stale = feed(ALL_SLOTS, snapshot);
        session = node.client().text("INGEST", "RESET");
        assertThat(stale.error("INGEST", "STREAM", stream("SET key 1"))).contains("session has ended");

        Wire feed = feed(ALL_SLOTS, snapshot);
        node.follow(servers.start().port()).awaitInfo("master_link_status", "up");
        assertThat(feed.error("INGEST", "STREAM", stream("SET key 1"))).contains("no longer the primary");
        assertThat(node.client().number("DBSIZE")).isZero();
    }

    @Test
    void whatCannotBeCopiedExactlyIsRefusedAndEndsTheFeed() throws IOException {
        byte[] snapshot = snapshotOf("SET {b} text");
        Map.of(
                        "RENAME {b} {a}", "different shards",
                        "INCR {b}", "INCR failed",
                        "RESTORE-ASKING {b} 0 x", "moving slots",
                        "JSON.SET {b} $ 1", "cannot be imported",
                        "CONFIG SET ingest no", "cannot be imported",
                        "SHUTDOWN", "cannot be imported",
                        "MIGRATE 127.0.0.1 1 {b} 0 1", "cannot be imported")
                .forEach((command, error) -> {
                    Wire feed = feed(LOW_SLOTS, snapshot);
                    assertThat(feed.error("INGEST", "STREAM", stream(command)))
                            .as(command)
                            .contains(error);
                    assertThat(feed.error("INGEST", "STREAM", stream("PING"))).contains("no feed");
                });
        assertThat(node.client().error("INGEST", "BEGIN", session, "9-16384")).contains("slot");
        assertThat(node.client().error("INGEST", "REPORT", "two\r\nrole:slave")).contains("printable");
    }

    @Test
    void aSnapshotThatIsDamagedOrDoesNotFitIsRefused() throws IOException {
        byte[] whole = snapshotOf("SET key value");
        byte[] flipped = whole.clone();
        flipped[whole.length - 11] ^= 1;
        assertThat(refusalOf(flipped)).contains("checksum");
        assertThat(refusalOf(Arrays.copyOf(whole, whole.length - 3))).contains("ends too early");
        assertThat(refusalOf(Arrays.copyOf(whole, whole.length + 1))).contains("more data follows");

        node.must("CONFIG", "SET", "maxmemory", "1", "maxmemory-policy", "allkeys-lru");
        assertThat(refusalOf(snapshotOf("SETRANGE large 2000000 x"))).contains("does not fit");
    }

    private String refusalOf(byte[] snapshot) {
        Wire feed = node.server().connect();
        feed.must("INGEST", "BEGIN", session, ALL_SLOTS);
        return feed.call("INGEST", "RDB", snapshot) instanceof Wire.Failure early
                ? early.text()
                : feed.error("INGEST", "END");
    }
}
