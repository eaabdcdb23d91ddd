package io.slotwright.e2e.persistence;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;
import redis.clients.jedis.Transaction;
import redis.clients.jedis.exceptions.JedisConnectionException;

/** kill -9 at random moments, under writes. */
class CrashTest {
    private static final int WRITERS = 4;
    private static final int BALLAST_KEYS = 2000;

    @TempDir
    Path folder;

    @Test
    void losesNoAcknowledgedWrite() throws IOException {
        crash("always", 4, 1);
    }

    @Tag("full")
    @ParameterizedTest
    @ValueSource(strings = {"always", "everysec"})
    void losesNoAcknowledgedWriteInFiftyCrashes(String policy) throws IOException {
        crash(policy, 50, 10);
    }

    /** Goes on until enough of the kills have been seen, by the manifest, to fall inside a rewrite. */
    private void crash(String policy, int kills, int killsInRewrite) throws IOException {
        Random random = new Random(kills);
        AtomicLongArray acknowledged = new AtomicLongArray(WRITERS);
        int done = 0;
        int inRewrite = 0;
        try (ServerProcess server = ServerProcess.ours(
                        folder, "--appendonly", "yes", "--appendfsync", policy, "--save", "", "--event-loops", "2");
                ExecutorService threads = Executors.newCachedThreadPool()) {
            addBallast(server, random);
            while (done < kills || inRewrite < killsInRewrite) {
                assertThat(done)
                        .as("kills, of which %d were in a rewrite", inRewrite)
                        .isLessThan(kills + 100);
                List<CompletableFuture<Void>> writers = IntStream.range(0, WRITERS)
                        .mapToObj(writer ->
                                CompletableFuture.runAsync(() -> write(server, writer, acknowledged), threads))
                        .toList();
                long incrementsBefore = increments(server);
                try {
                    runFor(server, acknowledged, random.nextInt(1, 100), done++ % 2 == 1);
                } finally {
                    server.kill();
                }
                writers.forEach(CompletableFuture::join);
                inRewrite += increments(server) > incrementsBefore ? 1 : 0;
                assertNothingLost(server.start(), acknowledged);
            }
        }
        System.out.printf("%s: %d kills, %d in a rewrite, acknowledged %s%n", policy, done, inRewrite, acknowledged);
    }

    /** Gives a rewrite something to do. */
    private static void addBallast(ServerProcess server, Random random) {
        try (Jedis client = server.connect();
                Pipeline pipeline = client.pipelined()) {
            for (int i = 0; i < BALLAST_KEYS; i++) {
                byte[] value = new byte[2000];
                random.nextBytes(value);
                pipeline.set(("ballast" + i).getBytes(UTF_8), value);
            }
        }
    }

    private static void runFor(ServerProcess server, AtomicLongArray acknowledged, int writes, boolean rewriting) {
        long target = acknowledged.get(0) + writes;
        try (Jedis client = server.connect()) {
            Eventually.eventually().pollInterval(Duration.ofMillis(2)).until(() -> {
                if (rewriting && client.info("persistence").contains("aof_rewrite_in_progress:0")) {
                    client.bgrewriteaof();
                    return false;
                }
                return acknowledged.get(0) >= target;
            });
        }
    }

    /** Each write is a transaction of two commands, so half of one would show. */
    private static void write(ServerProcess server, int writer, AtomicLongArray acknowledged) {
        try (Jedis client = server.connect()) {
            for (long next = client.llen("list" + writer) + 1; ; next++) {
                try (Transaction transaction = client.multi()) {
                    transaction.rpush("list" + writer, "" + next);
                    transaction.incr("count" + writer);
                    assertThat(transaction.exec()).containsExactly(next, next);
                }
                acknowledged.set(writer, next);
            }
        } catch (JedisConnectionException killed) {
            // What was not acknowledged may be there or not.
        }
    }

    private static long increments(ServerProcess server) throws IOException {
        return Files.readAllLines(server.folder().resolve("appendonlydir/appendonly.aof.manifest")).stream()
                .filter(line -> line.endsWith("type i"))
                .count();
    }

    private static void assertNothingLost(ServerProcess server, AtomicLongArray acknowledged) {
        try (Jedis client = server.connect()) {
            for (int writer = 0; writer < WRITERS; writer++) {
                long count = Long.parseLong(Objects.requireNonNullElse(client.get("count" + writer), "0"));
                assertThat(count).isGreaterThanOrEqualTo(acknowledged.get(writer));
                assertThat(client.lrange("list" + writer, 0, -1))
                        .isEqualTo(LongStream.rangeClosed(1, count)
                                .mapToObj(Long::toString)
                                .toList());
            }
            assertThat(client.keys("ballast*")).hasSize(BALLAST_KEYS);
        }
    }
}
