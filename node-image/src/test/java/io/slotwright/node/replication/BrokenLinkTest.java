package io.slotwright.node.replication;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.dataset.CommandReader;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.resp.Args;
import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Servers.Node;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A follower of a primary that the test plays, and breaks off at the worst moments. */
class BrokenLinkTest {
    private static final String ID = "a".repeat(40);
    private static final String MARK = "m".repeat(40);

    @TempDir
    Path folder;

    private Servers servers;
    private ServerSocket listener;
    private Node follower;
    private String snapshot;

    @BeforeEach
    void start() throws IOException {
        servers = new Servers(folder);
        listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        listener.setSoTimeout(120_000);
        Node source = servers.start("--rdbcompression", "no");
        source.must("MSET", "a", "x".repeat(1000), "b", "x".repeat(1000), "c", "x".repeat(1000));
        source.must("SAVE");
        snapshot = Files.readString(source.folder().resolve("dump.rdb"), ISO_8859_1);
        follower = servers.start();
    }

    @AfterEach
    void stop() throws IOException {
        servers.close();
        listener.close();
    }

    private record Link(Wire wire, List<?> psync) implements AutoCloseable {
        void sendSnapshot(String bytes) {
            wire.sendRaw("\n+FULLRESYNC " + ID + " 1000\r\n\n$EOF:" + MARK + "\r\n" + bytes);
        }

        @Override
        public void close() {
            wire.close();
        }
    }

    /** The follower's next attempt, up to its PSYNC. That it comes shows that the one before has been dealt with. */
    private Link accept() throws IOException {
        follower.must("REPLICAOF", "127.0.0.1", listener.getLocalPort());
        Wire wire = new Wire(listener.accept());
        List<?> request = (List<?>) wire.read();
        while (!request.getFirst().equals("PSYNC")) {
            wire.sendRaw("+OK\r\n");
            request = (List<?>) wire.read();
        }
        return new Link(wire, request);
    }

    @Test
    void keepsItsOldDataIfTheSnapshotBreaksOff() throws IOException {
        follower.must("SET", "old", 1);
        try (Link link = accept()) {
            link.sendSnapshot(snapshot + MARK.substring(1));
            follower.awaitInfo("master_sync_in_progress", "1");
            assertThat(follower.server().server().engine().notReadyReason()).startsWith("not in sync");
        }

        try (Link link = accept()) {
            assertThat(follower.client().list("KEYS", "*")).containsExactly("old");
            link.sendSnapshot(snapshot + MARK);
            follower.awaitInfo("master_link_status", "up");
            assertThat(follower.client().list("KEYS", "*")).containsExactlyInAnyOrder("a", "b", "c");
            assertThat(follower.server().server().engine().notReadyReason()).isNull();
        }
    }

    @Test
    void neverServesHalfASnapshot() throws IOException {
        try (Link link = accept()) {
            link.sendSnapshot(snapshot.substring(0, 2500));
            follower.awaitInfo("loading", "1");
            assertThat(follower.client().error("GET", "a")).startsWith("LOADING");
            assertThat(follower.client().error("REPLICAOF", "NO", "ONE")).startsWith("LOADING");
        }

        try (Link link = accept()) {
            assertThat(follower.must("DBSIZE")).isEqualTo(0L);
            assertThat(link.psync.get(1)).isNotEqualTo(ID);
            assertThat(follower.info("master_link_down_since_seconds")).isEqualTo("-1");
        }
    }

    @Test
    void resumesAtTheStartOfATransactionThatBrokeOff() throws IOException {
        String before = Wire.encode("INCR", "count");
        String transaction = Wire.encode("MULTI") + before + Wire.encode("SELECT", 1) + before;
        try (Link link = accept()) {
            link.wire.sendRaw(
                    "+FULLRESYNC " + ID + " 1000\r\n$" + snapshot.length() + "\r\n" + snapshot + before + transaction);
            follower.awaitInfo("slave_repl_offset", "" + (1000 + before.length()));
        }

        try (Link link = accept()) {
            assertThat(link.psync).isEqualTo(List.of("PSYNC", ID, "" + (1001 + before.length())));
            assertThat(follower.must("GET", "count")).isEqualTo("1");
            String whole = transaction + Wire.encode("EXEC");
            link.wire.sendRaw("+CONTINUE\r\n" + whole);
            follower.awaitInfo("slave_repl_offset", "" + (1000 + before.length() + whole.length()));
            assertThat(follower.must("GET", "count")).isEqualTo("2");
        }
    }

    @Test
    void aPromotionDuringTheLoadLeavesNothingOfIt() throws IOException {
        try (Link link = accept()) {
            link.sendSnapshot(snapshot.substring(0, 2500));
            follower.awaitInfo("loading", "1");

            follower.server().server().engine().hooks().replication().lead();

            follower.awaitInfo("role", "master");
            follower.must("SET", "new", 1);
            assertThat(follower.client().list("KEYS", "*")).containsExactly("new");
        }
    }

    @Test
    void anOldClientGetsTheSnapshotsLengthAndThenTheStream() throws IOException {
        follower.must("SET", "before", 1);
        try (PeerSocket socket = new PeerSocket()) {
            socket.connect("127.0.0.1", follower.port(), 120_000, plain -> plain);
            socket.send("SYNC");
            PrimaryLink link = new PrimaryLink(socket);
            List<String> keys = new ArrayList<>();
            link.readSnapshot(record -> keys.add(record.key().text()));
            follower.must("SET", "after", 2);

            assertThat(keys).containsExactly("before");
            CommandReader reader = link.commands();
            Args command = new Args();
            while (!command.is(0, "SET")) {
                while (!reader.next(command)) {
                    assertThat(reader.fill()).isTrue();
                }
            }
            assertThat(command.text(1)).isEqualTo("after");
        }
    }
}
