package io.slotwright.node.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.config.Config;
import io.slotwright.node.server.Server;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.TestServer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every command that a server lists, in any of its modes, is either generated for the differential test or played
 * from a script here. So a new command fails this test until it has a line in {@code src/test/resources/compatibility}.
 */
class CommandCoverageTest {
    private static final int COMMANDS_PER_TOPIC = 1000;

    @TempDir
    Path folder;

    private final Set<String> listed = new TreeSet<>();
    private final Set<String> exercised = new HashSet<>();

    @Test
    void everyListedCommandIsExercised() throws IOException {
        playBesideRedis("standalone.script", "--enable-debug-command", "local");
        playBesideRedis("append-only.script", "--enable-debug-command", "local", "--appendonly", "yes");
        playBesideRedis("cluster.script", "--cluster-enabled", "yes");
        playToSentinel();
        generate();

        assertThat(listed).hasSizeGreaterThan(300);
        assertThat(listed.stream().filter(name -> !exercised.contains(name)))
                .as("commands that nothing exercises")
                .isEmpty();
    }

    private void playBesideRedis(String script, String... flags) throws IOException {
        try (TestServer server = TestServer.start(Files.createTempDirectory(folder, "ours"), flags);
                RealRedis real = RealRedis.start(Files.createTempDirectory(folder, "redis"), flags);
                Peer ours = new Peer(server.port(), 2);
                Peer redis = new Peer(real.port(), 2)) {
            list(ours);
            Script.play(script, ours, redis).forEach(this::note);
        }
    }

    private void playToSentinel() throws IOException {
        int port = Ports.next();
        Path file = Files.write(
                folder.resolve("sentinel.conf"), List.of("port " + port, "bind 127.0.0.1", "loglevel warning"));
        try (Server sentinel =
                new Server(Config.fromArguments(List.of(file.toString(), "--dir", folder.toString())), true)) {
            sentinel.start();
            try (Peer ours = new Peer(port, 2)) {
                list(ours);
                Script.play("sentinel.script", ours, null).forEach(this::note);
            }
        }
    }

    /** Also asks each command that has subcommands for help, which must name them all. */
    private void list(Peer server) {
        List<String> names = server.call("COMMAND", "LIST").texts();
        listed.addAll(names);
        for (String name : names) {
            String[] parts = name.toUpperCase(Locale.ROOT).split("\\|", -1);
            if (parts.length == 2) {
                assertThat(server.call(parts[0], "HELP").texts()).as(name).anyMatch(line -> line.startsWith(parts[1]));
                note(List.of(parts[0], "HELP"));
            }
        }
    }

    /** A generated command counts only if it succeeds at least once. */
    private void generate() throws IOException {
        Grammar grammar = new Grammar();
        try (TestServer server = TestServer.start(folder, DifferentialTest.OPTIONS)) {
            for (String topic : grammar.topics()) {
                Random random = new Random(0);
                try (Peer ours = new Peer(server.port(), 2)) {
                    ours.call("FLUSHALL");
                    for (int i = 0; i < COMMANDS_PER_TOPIC; i++) {
                        List<String> command = grammar.generate(topic, random);
                        ours.sendWithoutBlocking(command);
                        if (!ours.readOutcome(command).isError()) {
                            note(command);
                        }
                    }
                }
            }
        }
    }

    private void note(List<String> command) {
        exercised.add(command.getFirst().toLowerCase(Locale.ROOT));
        exercised.add(String.join("|", command.subList(0, Math.min(2, command.size())))
                .toLowerCase(Locale.ROOT));
    }
}
