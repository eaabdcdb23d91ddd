package io.slotwright.node.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whatever generated commands leave behind comes back the same from the append-only file and from a snapshot. */
class ReloadTest {
    private static final int COMMANDS_PER_SEED = 400;
    private static final Grammar GRAMMAR = new Grammar();

    @TempDir
    Path folder;

    @Test
    void theFilesHoldWhatEveryCommandDid() throws IOException {
        reloadAfter(1);
    }

    @Tag("full")
    @Test
    void theFilesHoldWhatEveryCommandDidOverManySeeds() throws IOException {
        reloadAfter(10);
    }

    private void reloadAfter(int seeds) throws IOException {
        String[] options = Stream.concat(
                        Stream.of(DifferentialTest.OPTIONS),
                        Stream.of("--appendonly", "yes", "--enable-debug-command", "yes"))
                .toArray(String[]::new);
        try (TestServer server = TestServer.start(folder, options)) {
            Wire admin = server.connect();
            for (String topic : GRAMMAR.topics()) {
                for (int seed = 0; seed < seeds; seed++) {
                    generate(server.port(), topic, new Random(seed));
                    List<Frame> contents = Keyspace.of(server.port());
                    for (String reload : List.of("LOADAOF", "RELOAD")) {
                        admin.must("DEBUG", reload);
                        assertThat(Keyspace.of(server.port()))
                                .as("%s after %s, seed %d", reload, topic, seed)
                                .isEqualTo(contents);
                    }
                    admin.must("FLUSHALL");
                }
                admin.must("BGREWRITEAOF");
            }
        }
    }

    private static void generate(int port, String topic, Random random) throws IOException {
        try (Peer peer = new Peer(port, 2)) {
            for (int i = 0; i < COMMANDS_PER_SEED; i++) {
                List<String> command = GRAMMAR.generate(topic, random);
                peer.sendWithoutBlocking(command);
                peer.readOutcome(command);
            }
        }
    }
}
