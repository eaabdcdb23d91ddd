package io.slotwright.node.monitoring;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HealthPortTest {
    @TempDir
    Path folder;

    private final int port = Ports.next();
    private TestServer server;

    @BeforeEach
    void start() {
        server = TestServer.start(folder, "--health-port", "" + port);
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private String request(String line) {
        return request(port, line);
    }

    private static String request(int port, String line) {
        try (Wire http = new Wire(port)) {
            http.sendRaw(line + " HTTP/1.1\r\nHost: node\r\n\r\n");
            return http.readUntilClosed();
        }
    }

    @Test
    void isLiveButNotReadyWhileLoading() {
        assertThat(request("GET /readyz")).startsWith("HTTP/1.1 200");
        server.server().engine().setLoading(true);
        assertThat(request("GET /livez")).startsWith("HTTP/1.1 200");
        assertThat(request("GET /readyz?verbose")).startsWith("HTTP/1.1 503").endsWith("loading the dataset\n");
    }

    @Test
    void answersWhileEveryLockIsHeld() {
        Engine engine = server.server().engine();
        try (Dispatcher dispatcher = engine.dispatcher()) {
            dispatcher.runSystem(engine.store().stripes().all(), call -> {
                assertThat(request("GET /livez")).startsWith("HTTP/1.1 200");
                assertThat(request("GET /metrics")).contains("\nredis_up 1.0\n");
            });
        }
    }

    @Test
    void countsCommandsAndErrors() {
        Wire client = server.connect();
        client.must("SET", "key", "text");
        client.must("GET", "key");
        client.must("GET", "key");
        client.error("INCR", "key");
        assertThat(request("GET /metrics").lines())
                .contains(
                        "# TYPE redis_commands_total counter",
                        "redis_commands_total{cmd=\"get\"} 2.0",
                        "redis_commands_failed_calls_total{cmd=\"incr\"} 1.0",
                        "redis_errors_total{err=\"ERR\"} 1.0",
                        "redis_commands_latency_seconds_bucket{le=\"+Inf\"} 4",
                        "slotwright_ready 1.0")
                .noneMatch(line -> line.endsWith("NaN"));
    }

    @Test
    void showsTheClusterAndTheFollowers() throws IOException {
        try (TestServer follower = TestServer.start(Files.createDirectory(folder.resolve("follower")))) {
            server.connect().must("SET", "key", 1);
            follower.connect().must("REPLICAOF", "127.0.0.1", server.port());
            eventually()
                    .untilAsserted(() -> assertThat(request("GET /metrics"))
                            .contains(
                                    "\nredis_connected_slaves 1.0\n",
                                    "\nredis_db_keys{db=\"db0\"} 1.0\n",
                                    "\nredis_connected_slave_lag_bytes{slave_ip=\"127.0.0.1\""));
        }
        int clusteredPort = Ports.next();
        try (TestServer _ = TestServer.start(
                Files.createDirectory(folder.resolve("member")),
                "--cluster-enabled",
                "yes",
                "--health-port",
                "" + clusteredPort)) {
            assertThat(request(clusteredPort, "GET /metrics").lines())
                    .contains("redis_cluster_state 0.0", "redis_cluster_known_nodes 1.0")
                    .noneMatch(line -> line.endsWith("NaN"));
        }
    }

    @Test
    void refusesWhatIsNoProbe() {
        assertThat(request("GET /")).startsWith("HTTP/1.1 404");
        assertThat(request("POST /livez")).startsWith("HTTP/1.1 405");
        assertThat(request("PING\r\n")).startsWith("HTTP/1.1 400");
    }

    @Test
    void idleConnectionsDoNotShutAProbeOut() {
        List<Wire> idle = Stream.generate(() -> new Wire(port)).limit(100).toList();
        assertThat(idle.getFirst().readUntilClosed()).isEmpty();
        assertThat(request("GET /livez")).startsWith("HTTP/1.1 200");
        idle.forEach(Wire::close);
    }
}
