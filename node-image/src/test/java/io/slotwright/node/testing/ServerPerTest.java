package io.slotwright.node.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a fresh server with two event loops, and one client of it. */
public abstract class ServerPerTest {
    @TempDir
    protected Path folder;

    protected TestServer server;
    protected Wire client;

    @BeforeEach
    void startServer() {
        server = TestServer.start(folder, "--event-loops", "2", "--enable-debug-command", "local");
        client = server.connect();
    }

    @AfterEach
    void stopServer() {
        server.close();
    }

    protected void awaitInfo(String field, Object value) {
        Eventually.eventually()
                .untilAsserted(() -> assertThat(client.info(field)).isEqualTo(value.toString()));
    }
}
