package io.slotwright.e2e.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

/** A snapshot that is taken under writes, as redis-server reads it. */
class PointInTimeTest {
    private static final int KEYS = 20_000;
    private static final int WRITERS = 3;
    private static final String PADDING = " " + "x".repeat(200);

    @TempDir
    Path folder;

    /**
     * Each writer goes round its keys, giving each the number of its write. At any one instant, then, its keys hold its
     * latest numbers without a gap.
     */
    @Test
    void holdsOneInstant() throws IOException {
        AtomicBoolean saved = new AtomicBoolean();
        AtomicLongArray written = new AtomicLongArray(WRITERS);
        try (ServerProcess server = ServerProcess.ours(folder, "--event-loops", "4", "--save", "");
                ServerProcess redis = new ServerProcess(Kind.REDIS, folder);
                ExecutorService threads = Executors.newCachedThreadPool();
                Jedis client = server.connect()) {
            List<CompletableFuture<Void>> writers = IntStream.range(0, WRITERS)
                    .mapToObj(
                            writer -> CompletableFuture.runAsync(() -> write(server, writer, written, saved), threads))
                    .toList();
            try {
                Eventually.eventually()
                        .until(() -> IntStream.range(0, WRITERS).allMatch(writer -> written.get(writer) > KEYS));
                Eventually.eventually().until(() -> savedUnderWrites(client, written));
            } finally {
                saved.set(true);
            }
            writers.forEach(CompletableFuture::join);

            Files.copy(server.folder().resolve("dump.rdb"), redis.folder().resolve("dump.rdb"));
            try (Jedis reader = redis.start().connect()) {
                IntStream.range(0, WRITERS).forEach(writer -> assertWithoutGap(reader, writer));
            }
        }
    }

    private static boolean savedUnderWrites(Jedis client, AtomicLongArray written) {
        long before = written.get(0);
        client.save();
        return written.get(0) > before + 200;
    }

    private static void write(ServerProcess server, int writer, AtomicLongArray written, AtomicBoolean saved) {
        try (Jedis client = server.connect()) {
            while (!saved.get()) {
                long first = written.get(writer);
                try (Pipeline pipeline = client.pipelined()) {
                    LongStream.range(first, first + 100)
                            .forEach(number -> pipeline.set(writer + ":" + number % KEYS, number + PADDING));
                }
                written.set(writer, first + 100);
            }
        }
    }

    private static void assertWithoutGap(Jedis reader, int writer) {
        LongSummaryStatistics numbers =
                reader
                        .mget(IntStream.range(0, KEYS)
                                .mapToObj(key -> writer + ":" + key)
                                .toArray(String[]::new))
                        .stream()
                        .mapToLong(value -> Long.parseLong(value.substring(0, value.indexOf(' '))))
                        .summaryStatistics();
        assertThat(numbers.getMax() - numbers.getMin()).isEqualTo(KEYS - 1);
    }
}
