package io.slotwright.e2e.launcher;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Ports;
import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;

class PreparedNodeTest {
    @TempDir
    static Path folder;

    private static String launcher;

    @BeforeAll
    static void prepare() {
        Programs.output("cp", "-r", Programs.ROOT.resolve("target/dist"), folder);
        launcher = folder.resolve("dist/bin/slotwright-node").toString();
        Programs.output(launcher, "--prepare");
    }

    /** Only a profile from the cache has a method compiled at tier 2, where it is not profiled again. */
    @ParameterizedTest
    @CsvSource({"0, ''", "0, -XX:MaxRAM=64g", "16000mb, ''", "16001mb, ''", "40gb, -Xmx1g"})
    void aPreparedNodeOfAnySizeServesWithTheClassesAndProfilesOfItsCache(String maxmemory, String override)
            throws IOException {
        int port = Ports.next();
        Path log = folder.resolve("log-" + port);
        ProcessBuilder builder = new ProcessBuilder(
                        launcher, "--port", "" + port, "--bind", "127.0.0.1", "--maxmemory", maxmemory)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("SLOTWRIGHT_JAVA_OPTS", "-XX:AOTMode=on -Xlog:jit+compilation*=debug " + override);

        Process node = builder.start();
        try {
            eventually().untilAsserted(() -> assertThat(Files.readString(log)).contains("Ready to accept"));
            try (Jedis client = new Jedis("127.0.0.1", port)) {
                for (long count = 1; count <= 2500; count++) {
                    assertThat(client.incr("counter")).isEqualTo(count);
                }
            }
            eventually()
                    .untilAsserted(() -> assertThat(Files.readString(log))
                            .containsPattern(" 2 +io.slotwright.node.engine.Dispatcher::dispatch "));
        } finally {
            node.destroyForcibly().onExit().join();
        }
    }
}
