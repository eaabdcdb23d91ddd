package io.slotwright.node.compatibility;

import io.slotwright.node.simulation.Seeds;
import io.slotwright.node.testing.RealRedis;
import io.slotwright.node.testing.Servers;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Generated commands, valid and damaged, go to Slotwright and to redis-server. Replies, error texts, keyspace events
 * and final contents must agree, and a follower must end with what its primary holds. {@code -Dseed=N} replays one seed.
 */
class DifferentialTest {
    private static final int SEEDS = 3;
    private static final int LONG_RUN_SEEDS = 20;
    private static final int COMMANDS_PER_SEED = 500;
    static final String[] OPTIONS = {
        "--proto-max-bulk-len", "1mb", "--stream-node-max-entries", "4", "--notify-keyspace-events", "EAn"
    };
    /** A key of each type, for the commands to refuse. */
    private static final List<String> PREAMBLE = List.of(
            "FLUSHALL",
            "SET string text",
            "RPUSH list 1",
            "SADD set 1",
            "ZADD zset 0 1",
            "HSET hash f v",
            "XADD stream 1-1 f v");

    private static final Grammar GRAMMAR = new Grammar();
    private static Servers servers;
    private static Servers.Node primary;
    private static Servers.Node follower;
    private static RealRedis redis;

    @BeforeAll
    static void start(@TempDir Path folder) {
        servers = new Servers(folder);
        primary = servers.start(OPTIONS);
        follower = servers.start(OPTIONS).follow(primary.port());
        redis = RealRedis.start(folder, OPTIONS);
    }

    @AfterAll
    static void stop() {
        servers.close();
        redis.close();
    }

    static Stream<Arguments> topicsAndProtocols() {
        return GRAMMAR.topics().stream().flatMap(topic -> Stream.of(Arguments.of(topic, 2), Arguments.of(topic, 3)));
    }

    @ParameterizedTest(name = "{0} in RESP{1}")
    @MethodSource("topicsAndProtocols")
    void agreesWithRedis(String topic, int protocol) {
        Seeds.run(SEEDS, seed -> compare(topic, protocol, seed));
    }

    @Tag("full")
    @ParameterizedTest(name = "{0} in RESP{1}")
    @MethodSource("topicsAndProtocols")
    void agreesWithRedisOverManySeeds(String topic, int protocol) {
        Seeds.run(LONG_RUN_SEEDS, seed -> compare(topic, protocol, seed));
    }

    private static void compare(String topic, int protocol, long seed) {
        Random random = new Random(new SplittableRandom(seed * 2 + protocol).nextLong());

        try (Comparison both = new Comparison(primary.port(), redis.port(), protocol);
                Peer ourEvents = subscribe(primary.port());
                Peer redisEvents = subscribe(redis.port())) {
            PREAMBLE.forEach(both::check);
            for (int i = 0; i < COMMANDS_PER_SEED; i++) {
                both.check(GRAMMAR.generate(topic, random));
            }
            both.check("DISCARD");
            Keyspace.readThrough(both::check);
            both.requireEqual(drain(ourEvents), drain(redisEvents));
            follower.catchUpWith(primary);
            both.requireEqual(Keyspace.of(follower.port()), Keyspace.of(primary.port()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Peer subscribe(int port) throws IOException {
        Peer subscriber = new Peer(port, 2);
        subscriber.call("PSUBSCRIBE", "__key*");
        return subscriber;
    }

    private static List<String> drain(Peer subscriber) throws IOException {
        try (Peer publisher = new Peer(subscriber.port(), 2)) {
            publisher.call("PUBLISH", "__key", "end");
        }
        return Stream.generate(subscriber::read)
                .takeWhile(message -> !message.item(2).text().equals("__key"))
                .map(message -> message.item(2).text().replace("__keyevent", "") + " "
                        + message.item(3).text())
                .toList();
    }
}
