package io.slotwright.e2e.persistence;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import io.slotwright.e2e.replication.Contents;
import io.slotwright.e2e.replication.Workload;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import redis.clients.jedis.Jedis;

/** Each kind of server starts on the files that the other has written. */
class RedisFilesTest {
    private static final String LIBRARY =
            "#!lua name=kept\nredis.register_function('answer', function() return 42 end)";

    @TempDir
    Path folder;

    @ParameterizedTest(name = "{0} writes, {1} reads")
    @CsvSource({"OURS, REDIS", "REDIS, OURS"})
    void theSnapshotAndTheLogLoad(Kind writing, Kind reading) throws IOException {
        try (ServerProcess writer = new ServerProcess(writing, folder, "--appendonly", "yes").start();
                ServerProcess ofSnapshot = new ServerProcess(reading, folder);
                ServerProcess ofLog = new ServerProcess(reading, folder, "--appendonly", "yes");
                Jedis client = writer.connect()) {
            Workload workload = new Workload(3);
            client.functionLoad(LIBRARY);
            workload.run(client, 2000);
            client.bgrewriteaof();
            Eventually.eventually()
                    .until(() -> writer.info("aof_rewrite_in_progress").equals("0"));
            workload.run(client, 2000);
            Map<String, Object> contents = Contents.of(writer);
            assertThat(writer.terminate()).isZero();

            Files.move(writer.folder().resolve("dump.rdb"), ofSnapshot.folder().resolve("dump.rdb"));
            Files.move(writer.folder().resolve("appendonlydir"), ofLog.folder().resolve("appendonlydir"));
            assertThat(Programs.output(
                            Programs.redis("redis-check-aof"),
                            ofLog.folder().resolve("appendonlydir/appendonly.aof.manifest")))
                    .contains("All AOF files and manifest are valid");
            for (ServerProcess reader : List.of(ofSnapshot.launch(), ofLog.launch())) {
                assertThat(Contents.of(reader.awaitServing())).isNotEmpty().containsExactlyEntriesOf(contents);
                try (Jedis loaded = reader.connect()) {
                    assertThat(loaded.fcall("answer", List.of(), List.of())).isEqualTo(42L);
                }
            }
        }
    }
}
