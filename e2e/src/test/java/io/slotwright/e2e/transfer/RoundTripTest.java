package io.slotwright.e2e.transfer;

import io.slotwright.e2e.harness.EveryType;
import io.slotwright.e2e.harness.Ledger;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.ServerProcess;
import io.slotwright.e2e.harness.ServerProcess.Kind;
import io.slotwright.e2e.harness.StockClients;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisClient;
import redis.clients.jedis.UnifiedJedis;

/** The way in from Redis and the way back to it, with the programs that the operator's Jobs run. */
class RoundTripTest {
    @Test
    void dataImportedFromRedisUnderWritesGoesBackToItThroughABackup(@TempDir Path folder) throws IOException {
        try (ServerProcess ours = new ServerProcess(Kind.OURS, folder, "--ingest", "yes").launch();
                ServerProcess redis =
                        ServerProcess.redis(folder, "--repl-diskless-sync-delay", "0", "--repl-timeout", "600");
                UnifiedJedis source = RedisClient.builder()
                        .hostAndPort("127.0.0.1", redis.port())
                        .clientConfig(
                                StockClients.config(null, StockClients.PATIENT).build())
                        .build();
                Importer importer = new Importer(folder, redis.address(), ours.address(), "--quiet-seconds", "0")) {
            EveryType.fill(source, 10);
            try (Ledger ledger = new Ledger(source)) {
                importer.awaitSaying("Following");
                ledger.awaitProgress();
            }
            Map<String, String> original = EveryType.contents(Stream.of(redis.connect()));
            try (Jedis node = ours.connect()) {
                node.configSet("ingest", "cutover");
                importer.awaitSuccess();
                node.configSet("ingest", "no");
            }
            EveryType.assertSame(EveryType.contents(Stream.of(ours.connect())), original);

            Programs.output(
                    Programs.ours("slotwright"),
                    "backup",
                    "--nodes",
                    ours.address(),
                    "--storage",
                    folder,
                    "--path",
                    "out");
            try (ServerProcess back = new ServerProcess(Kind.REDIS, folder)) {
                Files.copy(folder.resolve("out/shard-0.rdb"), back.folder().resolve("dump.rdb"));
                EveryType.assertSame(EveryType.contents(Stream.of(back.start().connect())), original);
                try (Jedis jedis = back.connect()) {
                    EveryType.assertHasFunction(jedis);
                }
            }
        }
    }
}
