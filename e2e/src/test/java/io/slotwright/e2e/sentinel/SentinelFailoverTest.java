package io.slotwright.e2e.sentinel;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static io.slotwright.e2e.harness.ServerProcess.Kind.OURS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.CheckedWriter;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import io.slotwright.e2e.harness.StockClients;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.JedisClientConfig;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisException;

/** A primary and a follower under three sentinels. Nothing counts as down until a test shortens the limit. */
class SentinelFailoverTest {
    private static final String NAME = "cache";

    @TempDir
    Path folder;

    private final List<ServerProcess> all = new ArrayList<>();
    private final List<ServerProcess> sentinels = new ArrayList<>();
    private ServerProcess primary;
    private ServerProcess follower;

    @AfterEach
    void stop() {
        all.forEach(ServerProcess::close);
    }

    private ServerProcess launch(Kind kind, String... arguments) {
        ServerProcess process = new ServerProcess(kind, folder, arguments);
        all.add(process);
        return process.launch();
    }

    private void form(Kind servers, int quorum, Kind... judges) throws IOException {
        primary = launch(servers, "--save", "", "--repl-diskless-sync-delay", "0");
        follower = launch(servers, "--save", "", "--repl-diskless-sync-delay", "0");
        for (Kind kind : judges) {
            Path file = Files.writeString(
                    Files.createTempFile(folder, "sentinel", ".conf"), """
                    sentinel monitor %1$s 127.0.0.1 %2$d %3$d
                    sentinel down-after-milliseconds %1$s 600000
                    sentinel failover-timeout %1$s 4000
                    """.formatted(NAME, primary.port(), quorum));
            sentinels.add(launch(kind, file.toString(), "--sentinel"));
        }
        all.forEach(ServerProcess::awaitServing);
        call(primary, "SET", "key", "kept");
        call(follower, "REPLICAOF", "127.0.0.1", primary.port());
        tellSentinels("DEBUG", "INFO-PERIOD", 500, "PUBLISH-PERIOD", 300, "TILT-PERIOD", 1000);
        awaitAgreementOn(primary, follower);
    }

    private void tellSentinels(Object... words) {
        sentinels.forEach(sentinel -> call(sentinel, "SENTINEL", words));
    }

    private static void call(ServerProcess server, String command, Object... words) {
        try (Jedis jedis = server.connect()) {
            jedis.sendCommand(
                    () -> command.getBytes(UTF_8),
                    Stream.of(words).map(Object::toString).toArray(String[]::new));
        }
    }

    /** A failover drops the servers' clients, so a look at one may be cut off. */
    private void awaitAgreementOn(ServerProcess leader, ServerProcess... inSync) {
        eventually().ignoreExceptionsInstanceOf(JedisConnectionException.class).untilAsserted(() -> {
            assertThat(leader.info("role")).isEqualTo("master");
            for (ServerProcess sentinel : sentinels) {
                try (Jedis jedis = sentinel.connect()) {
                    assertThat(jedis.sentinelMaster(NAME))
                            .containsEntry("port", "" + leader.port())
                            .containsEntry("flags", "master")
                            .containsEntry("num-other-sentinels", "2");
                    for (ServerProcess copy : inSync) {
                        assertThat(jedis.sentinelReplicas(NAME))
                                .anySatisfy(fields -> assertThat(fields)
                                        .containsEntry("port", "" + copy.port())
                                        .containsEntry("master-link-status", "ok"));
                    }
                }
            }
        });
    }

    private static void assertHoldsTheKey(ServerProcess server) {
        eventually().ignoreExceptionsInstanceOf(JedisException.class).untilAsserted(() -> {
            try (Jedis jedis = server.connect()) {
                assertThat(jedis.get("key")).isEqualTo("kept");
            }
        });
    }

    /** With a quorum of three, both kinds must agree that the primary is down and vote for one leader. */
    @ParameterizedTest
    @CsvSource({"REDIS, 2, OURS, OURS", "OURS, 2, REDIS, REDIS", "OURS, 3, OURS, REDIS"})
    void sentinelsReplaceADeadPrimaryAndRepointItWhenItReturns(Kind servers, int quorum, Kind first, Kind others)
            throws IOException {
        form(servers, quorum, first, others, others);
        primary.kill();
        tellSentinels("SET", NAME, "down-after-milliseconds", 1000);
        awaitAgreementOn(follower);

        tellSentinels("SET", NAME, "down-after-milliseconds", 600_000);
        primary.start();
        awaitAgreementOn(follower, primary);
        assertHoldsTheKey(primary);
    }

    @Test
    void aPrimaryThatReturnsEmptyErasesNobodyAndACoordinatedFailoverLosesNoWrite() throws IOException {
        form(OURS, 2, OURS, OURS, OURS);
        primary.kill();
        primary.start("--await-role", "yes");
        awaitAgreementOn(follower, primary);
        assertHoldsTheKey(primary);

        // This period also says how long a sentinel waits for news before it corrects a role.
        tellSentinels("DEBUG", "PUBLISH-PERIOD", 30_000);
        try (CheckedWriter writer = new CheckedWriter(askingEachTime())) {
            handOver(follower, primary);
            writer.assertNothingLost();
        }
    }

    @ParameterizedTest
    @EnumSource
    @Tag("full")
    void stockClientsFollowCoordinatedFailovers(Kind servers) throws IOException {
        form(servers, 2, OURS, OURS, OURS);
        tellSentinels("DEBUG", "PUBLISH-PERIOD", 2000);
        List<HostAndPort> addresses = sentinels.stream()
                .map(each -> new HostAndPort("127.0.0.1", each.port()))
                .toList();
        JedisClientConfig config =
                StockClients.config(null, StockClients.PATIENT).build();
        try (CheckedWriter jedis = new CheckedWriter(StockClients.jedisSentinel(NAME, Set.copyOf(addresses), config));
                CheckedWriter lettuce =
                        new CheckedWriter(StockClients.lettuceSentinel(NAME, addresses.getLast(), null))) {
            List<ServerProcess> pair = List.of(primary, follower);
            for (int round = 0; round < 6; round++) {
                handOver(pair.get(round % 2), pair.get(1 - round % 2));
                jedis.awaitProgress();
                lettuce.awaitProgress();
            }
            jedis.assertNothingLost();
            lettuce.assertNothingLost();
        }
    }

    private void handOver(ServerProcess from, ServerProcess to) {
        eventually().ignoreExceptionsInstanceOf(JedisException.class).until(() -> {
            if (!"master".equals(to.info("role"))) {
                call(sentinels.getFirst(), "SENTINEL", "FAILOVER", NAME, "COORDINATED", "TO", "127.0.0.1", to.port());
            }
            return "master".equals(to.info("role"));
        });
        awaitAgreementOn(to, from);
    }

    /** Depends on no timing, unlike a client that keeps its connection. */
    private CheckedWriter.Client askingEachTime() {
        Jedis judge = sentinels.getFirst().connect();
        Supplier<Jedis> leader = () -> new Jedis(
                "127.0.0.1",
                Integer.parseInt(judge.sentinelGetMasterAddrByName(NAME).get(1)),
                120_000);
        return new CheckedWriter.Client(
                "asking",
                (key, value) -> {
                    try (Jedis jedis = leader.get()) {
                        jedis.set(key, value);
                    }
                },
                key -> {
                    try (Jedis jedis = leader.get()) {
                        return jedis.get(key);
                    }
                },
                judge::close);
    }
}
