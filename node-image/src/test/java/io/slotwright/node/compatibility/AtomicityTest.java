package io.slotwright.node.compatibility;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Wire;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Clients on four event loops move tokens between keys, in every order of locking, while others check that no token
 * is ever seen twice or not at all. A deadlock shows as a read that times out.
 */
class AtomicityTest {
    private static final int KEYS = 6;
    private static final int TOKENS = 30;
    private static final int CLIENTS = 8;
    private static final int STEPS = 1000;
    private static final String TRANSFER =
            "redis.call('DECRBY', KEYS[1], ARGV[1]) return redis.call('INCRBY', KEYS[2], ARGV[1])";
    /** It names no key, so it has to take every lock. */
    private static final String AUDIT =
            "local sum = 0 for i = 0, ARGV[1] - 1 do sum = sum + redis.call('GET', 'account' .. i) end return sum";

    private static final List<BiConsumer<Wire, Random>> ACTIONS = List.of(
            AtomicityTest::moveTokens,
            AtomicityTest::countTokens,
            AtomicityTest::transferInATransaction,
            AtomicityTest::transferUnlessChanged,
            AtomicityTest::transferInAScript,
            AtomicityTest::auditAccounts,
            AtomicityTest::setAndReadTogether,
            AtomicityTest::borrowTheBaton,
            AtomicityTest::leaveItToChance);

    @Test
    void multiKeyWorkIsAtomicAndAFollowerEndsTheSame(@TempDir Path folder) throws Exception {
        try (Servers servers = new Servers(folder);
                ExecutorService threads = Executors.newFixedThreadPool(CLIENTS)) {
            Servers.Node primary = servers.start("--event-loops", "4");
            Servers.Node follower = servers.start("--event-loops", "4").follow(primary.port());
            Servers.Node latecomer = servers.start();
            fill(primary.client());
            List<Future<?>> clients = new ArrayList<>();
            for (int seed = 0; seed < CLIENTS; seed++) {
                Wire client = primary.server().connect();
                Random random = new Random(seed);
                clients.add(threads.submit(() -> {
                    for (int step = 0; step < STEPS; step++) {
                        ACTIONS.get(random.nextInt(ACTIONS.size())).accept(client, random);
                    }
                }));
            }
            latecomer.follow(primary.port());
            for (int audit = 0; audit < STEPS / 10; audit++) {
                countTokens(follower.client(), new Random(audit));
                auditAccounts(follower.client(), new Random(audit));
            }
            for (Future<?> client : clients) {
                client.get();
            }

            assertThat(primary.must("LRANGE", "baton", 0, -1)).isEqualTo(List.of("baton"));
            for (Servers.Node copy : List.of(follower, latecomer)) {
                copy.catchUpWith(primary);
                assertThat(Keyspace.of(copy.port())).isEqualTo(Keyspace.of(primary.port()));
            }
        }
    }

    private static void fill(Wire client) {
        for (int token = 0; token < TOKENS; token++) {
            client.must("RPUSH", "list" + token % KEYS, token);
            client.must("SADD", "set" + token % KEYS, token);
            client.must("SET", "account" + token % KEYS, 0);
        }
        client.must("RPUSH", "baton", "baton");
        client.must("XGROUP", "CREATE", "log", "readers", "$", "MKSTREAM");
        // The followers' audits need all of the above.
        assertThat(client.number("WAIT", 1, 0)).isEqualTo(1);
    }

    private static String any(String prefix, Random random) {
        return prefix + random.nextInt(KEYS);
    }

    /** The command, then each key with the prefix in a random order. */
    private static Object[] withAll(String command, String prefix, Random random) {
        List<String> words =
                IntStream.range(0, KEYS).mapToObj(i -> prefix + i).collect(Collectors.toCollection(ArrayList::new));
        Collections.shuffle(words, random);
        words.addFirst(command);
        return words.toArray();
    }

    private static long sum(List<Object> numbers) {
        return numbers.stream()
                .mapToLong(number -> Long.parseLong(number.toString()))
                .sum();
    }

    private static void moveTokens(Wire client, Random random) {
        client.must("LMOVE", any("list", random), any("list", random), "LEFT", "RIGHT");
        client.must("SMOVE", any("set", random), any("set", random), random.nextInt(TOKENS));
        assertThat(client.number("SUNIONSTORE", any("union", random), "set0", "set1", "set2", "set3", "set4", "set5"))
                .isEqualTo(TOKENS);
    }

    private static void countTokens(Wire client, Random random) {
        assertThat(client.list(withAll("SUNION", "set", random))).hasSize(TOKENS);
        client.must("MULTI");
        for (int i = 0; i < KEYS; i++) {
            client.must("LLEN", "list" + i);
        }
        assertThat(sum(client.list("EXEC"))).isEqualTo(TOKENS);
    }

    private static void transferInATransaction(Wire client, Random random) {
        client.must("MULTI");
        client.must("DECRBY", any("account", random), 3);
        client.must("INCRBY", any("account", random), 3);
        client.must("EXEC");
    }

    /** Writes back what it read, so a change that WATCH missed would upset the sum. */
    private static void transferUnlessChanged(Wire client, Random random) {
        String from = any("account", random);
        client.must("WATCH", from);
        long balance = Long.parseLong(client.text("GET", from));
        client.must("MULTI");
        client.must("SET", from, balance - 1);
        client.must("INCR", any("account", random));
        client.must("EXEC");
    }

    private static void transferInAScript(Wire client, Random random) {
        client.must("EVAL", TRANSFER, 2, any("account", random), any("account", random), random.nextInt(100));
    }

    private static void auditAccounts(Wire client, Random random) {
        assertThat(sum(client.list(withAll("MGET", "account", random)))).isZero();
        assertThat(client.number("EVAL_RO", AUDIT, 0, KEYS)).isZero();
    }

    private static void setAndReadTogether(Wire client, Random random) {
        int stamp = random.nextInt();
        Stream<Object> pairs = Stream.of(withAll("", "twin", random)).skip(1).flatMap(key -> Stream.of(key, stamp));
        client.must(Stream.concat(Stream.of("MSET"), pairs).toArray());
        assertThat(Set.copyOf(client.list(withAll("MGET", "twin", random)))).hasSize(1);
    }

    /** A lost wake-up would leave every client waiting, and a double one would make two holders. */
    private static void borrowTheBaton(Wire client, Random random) {
        String hand = any("hand", random);
        client.must("BLMOVE", "baton", hand, "LEFT", "LEFT", 0);
        assertThat(client.number("INCR", "holders")).isEqualTo(1);
        client.must("DECR", "holders");
        assertThat(client.text("RPOPLPUSH", hand, "baton")).isEqualTo("baton");
    }

    /** Commands whose outcome only the primary can know. */
    private static void leaveItToChance(Wire client, Random random) {
        client.must("SADD", "lottery", random.nextInt(), random.nextInt(), random.nextInt());
        client.must("SPOP", "lottery", 2);
        client.must("XADD", "log", "MAXLEN", "~", 150, "*", "f", random.nextInt());
        client.must("XREADGROUP", "GROUP", "readers", any("reader", random), "COUNT", 2, "STREAMS", "log", ">");
        client.must("XAUTOCLAIM", "log", "readers", any("reader", random), 5, "-", "COUNT", 3);
    }
}
