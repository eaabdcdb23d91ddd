package io.slotwright.e2e.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;

class NodeLauncherTest {
    private static final long MEGABYTE = 1 << 20;

    @TempDir
    Path folder;

    @Test
    void theHeapHoldsTheMaxmemoryOfAConfigFileAndSigtermReachesTheServer() throws IOException {
        Path file = Files.writeString(folder.resolve("redis.conf"), "\uFEFFMAXMEMORY \"100mb\"\r\nsave \"\"\r\n");

        try (ServerProcess node = ServerProcess.ours(folder, file.toString())) {
            assertThat(node.info("maxmemory_effective")).isEqualTo("" + 100 * MEGABYTE);
            assertThat(node.info("process_id")).isEqualTo("" + node.pid());
            assertThat(node.terminate()).isZero();
        }
    }

    @ParameterizedTest
    @CsvSource({"0, true", "1023, false", "1024, true"})
    void onlyASmallContainerGoesWithoutTheHugePagesThatTheKernelOffers(int limit, boolean roomy) throws IOException {
        Path mode = Path.of("/sys/kernel/mm/transparent_hugepage/enabled");
        boolean offered = Files.exists(mode) && !Files.readString(mode).contains("[never]");

        String options = Programs.output(
                "sh",
                "-euc",
                ". \"$0\"; container_megabytes() { limit=" + limit + "; }; size_heap; echo $heap_options",
                Programs.ours("node-memory.sh"));

        assertThat(options.contains("-XX:+UseTransparentHugePages")).as(options).isEqualTo(offered && roomy);
    }

    @Test
    void theWiderReferencesOfAVeryLargeHeapCountAsUsedMemory() {
        int members = 10_000;

        assertThat(bytesOfSet(members, "40gb") - bytesOfSet(members, "1gb")).isBetween(4L * members, 5L * members);
    }

    private long bytesOfSet(int members, String maxmemory) {
        try (ServerProcess node = ServerProcess.ours(folder, "--maxmemory", maxmemory);
                Jedis client = node.connect()) {
            client.sadd(
                    "set",
                    IntStream.range(0, members)
                            .mapToObj(index -> "member:" + index)
                            .toArray(String[]::new));
            return client.memoryUsage("set");
        }
    }

    @Test
    void aBadFlagEndsTheStartWithItsName() {
        Programs.Outcome outcome = Programs.run(Programs.ours("slotwright-node"), "--maxmemroy", "1gb");

        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.output()).contains("maxmemroy", "unknown option");
    }
}
