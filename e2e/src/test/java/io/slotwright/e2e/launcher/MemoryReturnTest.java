package io.slotwright.e2e.launcher;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.ServerProcess;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.Pipeline;

class MemoryReturnTest {
    private static final int KEYS = 50_000;
    private static final int VALUE_BYTES = 8000;
    private static final long DATA_BYTES = (long) KEYS * VALUE_BYTES;

    @TempDir
    Path folder;

    private static String value(int index) {
        return "%08d".formatted(index).repeat(VALUE_BYTES / 8);
    }

    private static long residentBytes(ServerProcess node) {
        return Long.parseLong(node.info("used_memory_rss"));
    }

    private static void fill(ServerProcess node, Jedis client) {
        try (Pipeline pipeline = client.pipelined()) {
            IntStream.range(0, KEYS).forEach(index -> pipeline.set("key:" + index, value(index)));
        }
        assertThat(residentBytes(node)).isGreaterThan(DATA_BYTES);
    }

    /** The tenth that stays is spread over all of the heap. */
    @Test
    void anIdleNodeGivesBackTheMemoryOfDeletedKeysAndKeepsTheRest() {
        try (ServerProcess node = ServerProcess.ours(folder, "--maxmemory", "1gb", "--save", "");
                Jedis client = node.connect()) {
            long empty = residentBytes(node);
            fill(node, client);

            client.del(IntStream.range(0, KEYS)
                    .filter(index -> index % 10 != 0)
                    .mapToObj(index -> "key:" + index)
                    .toArray(String[]::new));

            eventually()
                    .untilAsserted(() -> assertThat(residentBytes(node) - empty).isLessThan(DATA_BYTES / 2));
            for (int index = 0; index < KEYS; index += 10) {
                assertThat(client.get("key:" + index)).isEqualTo(value(index));
            }
        }
    }

    @Test
    void theMemoryOfAFlushGoesBackIfNoRefillComes() {
        try (ServerProcess node = ServerProcess.ours(folder, "--maxmemory", "1gb", "--save", "");
                Jedis client = node.connect()) {
            long empty = residentBytes(node);
            fill(node, client);

            client.flushAll();

            eventually()
                    .untilAsserted(() -> assertThat(residentBytes(node) - empty).isLessThan(DATA_BYTES / 4));
        }
    }

    /** Set at run time, maxmemory does not bound the heap. */
    @Test
    void aNodeThatKeepsReplacingLargeValuesStaysNearTheSizeOfItsData() {
        try (ServerProcess node = ServerProcess.ours(folder, "--maxmemory-policy", "allkeys-lru", "--save", "");
                Jedis client = node.connect()) {
            client.configSet("maxmemory", "20mb");
            String value = "x".repeat(3_000_000);

            for (int index = 0; index < 500; index++) {
                client.set("key:" + index, value);
                assertThat(residentBytes(node)).isLessThan(600L << 20);
            }
        }
    }

    @Test
    void memoryPurgeTrimsEvenASmallHeap() {
        try (ServerProcess node = ServerProcess.ours(folder, "--loglevel", "verbose");
                Jedis client = node.connect()) {
            assertThat(client.memoryPurge()).isEqualTo("OK");

            eventually().until(() -> node.log().contains("Trimmed the heap"));
        }
    }
}
