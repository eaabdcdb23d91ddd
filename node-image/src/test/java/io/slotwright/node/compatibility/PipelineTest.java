package io.slotwright.node.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.simulation.Seeds;
import io.slotwright.node.testing.Servers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Generated commands that repeat a name and a key do the same in a pipeline as one by one, on a follower too. */
class PipelineTest {
    private static final int SEEDS = 2;
    private static final int PIPELINES = 12;
    private static final int DRAWS = 30;
    private static final int MOST_COPIES = 4;

    private static final Grammar GRAMMAR = new Grammar();
    private static Servers servers;
    private static Servers.Node piped;
    private static Servers.Node follower;
    private static Servers.Node stepped;

    @BeforeAll
    static void start(@TempDir Path folder) {
        servers = new Servers(folder);
        piped = servers.start(DifferentialTest.OPTIONS);
        follower = servers.start(DifferentialTest.OPTIONS).follow(piped.port());
        stepped = servers.start(DifferentialTest.OPTIONS);
    }

    @AfterAll
    static void stop() {
        servers.close();
    }

    static Set<String> topics() {
        return GRAMMAR.topics();
    }

    @ParameterizedTest
    @MethodSource("topics")
    void agreesWithSingleCommands(String topic) {
        Seeds.run(SEEDS, seed -> compare(topic, new Random(seed)));
    }

    private static void compare(String topic, Random random) {
        try (Peer together = new Peer(piped.port(), 2);
                Peer singly = new Peer(stepped.port(), 2)) {
            together.call("FLUSHALL");
            singly.call("FLUSHALL");
            for (int i = 0; i < PIPELINES; i++) {
                List<List<String>> pipeline = pipeline(topic, random);
                together.send(pipeline);
                for (List<String> command : pipeline) {
                    assertThat(Unspecified.removeFrom(together.read(), command))
                            .as("%s", command)
                            .isEqualTo(Unspecified.removeFrom(singly.call(command), command));
                }
            }
            follower.catchUpWith(piped);
            assertThat(Keyspace.of(piped.port()))
                    .isEqualTo(Keyspace.of(stepped.port()))
                    .isEqualTo(Keyspace.of(follower.port()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** SPOP would take other members from each server. */
    private static List<List<String>> pipeline(String topic, Random random) {
        List<List<String>> commands = new ArrayList<>();
        Stream.generate(() -> GRAMMAR.generate(topic, random))
                .limit(DRAWS)
                .filter(command -> !Peer.BLOCKING.contains(command.getFirst())
                        && !command.getFirst().equals("SPOP"))
                .forEach(command -> commands.addAll(Collections.nCopies(random.nextInt(1, MOST_COPIES + 1), command)));
        commands.sort(Comparator.comparing(
                command -> command.stream().limit(2).toList().toString()));
        return commands;
    }
}
