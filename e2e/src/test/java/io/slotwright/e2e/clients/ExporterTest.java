package io.slotwright.e2e.clients;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Ports;
import io.slotwright.e2e.harness.ServerProcess;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.URI;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import redis.clients.jedis.Jedis;

/** prometheus-redis-exporter reads INFO, CONFIG, CLIENT LIST, SLOWLOG and LATENCY. It has to be downloaded. */
@Tag("full")
class ExporterTest {
    @TempDir
    Path folder;

    @Test
    void scrapesWithoutAnError() throws IOException {
        int port = Ports.next();
        try (ServerProcess server = ServerProcess.ours(folder, "--slowlog-log-slower-than", "0");
                Jedis jedis = server.connect()) {
            jedis.set("key", "value");
            Path log = folder.resolve("exporter.log");
            Process exporter = new ProcessBuilder(
                            ProgramJob.libraries()
                                    .resolve("bin/prometheus-redis-exporter")
                                    .toString(),
                            "-redis.addr=redis://" + server.address(),
                            "-web.listen-address=127.0.0.1:" + port,
                            "-export-client-list",
                            "-include-config-metrics",
                            "-check-single-keys=db0=key")
                    .redirectErrorStream(true)
                    .redirectOutput(log.toFile())
                    .start();
            try {
                String metrics = eventually()
                        .ignoreException(ConnectException.class)
                        .until(() -> scrape(port), text -> text.contains("\nredis_up 1"));
                assertThat(metrics)
                        .contains(
                                "redis_db_keys{db=\"db0\"} 1",
                                "redis_commands_total{cmd=\"set\"} 1",
                                "redis_key_size{db=\"db0\",key=\"key\"} 5",
                                "redis_config_maxclients",
                                "redis_memory_used_bytes",
                                "redis_slowlog_length",
                                "redis_connected_clients_details",
                                "redis_exporter_last_scrape_error{err=\"\"} 0");
                assertThat(log).content().doesNotContain("level=error");
            } finally {
                exporter.destroyForcibly();
            }
        }
    }

    private static String scrape(int port) throws IOException {
        try (InputStream body =
                URI.create("http://127.0.0.1:" + port + "/metrics").toURL().openStream()) {
            return new String(body.readAllBytes(), UTF_8);
        }
    }
}
