package io.slotwright.e2e.launcher;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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

    @Test
    void aBadFlagEndsTheStartWithItsName() {
        Programs.Outcome outcome = Programs.run(Programs.ours("slotwright-node"), "--maxmemroy", "1gb");

        assertThat(outcome.status()).isEqualTo(1);
        assertThat(outcome.output()).contains("maxmemroy", "unknown option");
    }
}
