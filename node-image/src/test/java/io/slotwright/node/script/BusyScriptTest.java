package io.slotwright.node.script;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What needs a lock while an endless script holds them all must leave the only event loop free to kill it. */
class BusyScriptTest {
    private TestServer server;
    private Wire client;
    private Wire waiter;
    private Wire runner;

    @BeforeEach
    void start(@TempDir Path folder) {
        server = TestServer.start(folder, "--event-loops", "1", "--busy-reply-threshold", "1");
        client = server.connect();
        waiter = server.connect();
        runner = server.connect();
    }

    @AfterEach
    void stop() {
        server.close();
    }

    private void block(int timeoutSeconds) {
        waiter.send("BLPOP", "list", timeoutSeconds);
        eventually().until(() -> client.info("cmdstat_blpop") != null);
    }

    private void spin() {
        runner.send("EVAL", "while true do end", 0);
        eventually().until(() -> client.call("PING") instanceof Wire.Failure);
    }

    private void kill() {
        client.must("SCRIPT", "KILL");
        assertThat(runner.read()).asString().contains("Script killed by user");
    }

    @Test
    void aWaitTimesOut() {
        block(1);
        // This later timeout takes no lock, and shows that the first has passed.
        Wire clock = server.connect();
        clock.send("WAIT", 1, 1000);
        eventually().until(() -> client.info("cmdstat_wait") != null);
        spin();

        assertThat(clock.read()).isEqualTo(0L);
        kill();
        assertThat(waiter.read()).isNull();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aWaiterThatLeavesIsServedNothing(boolean stillReads) {
        waiter.must("WATCH", "list");
        block(0);
        spin();

        if (stillReads) {
            waiter.stopSending();
        } else {
            waiter.close();
        }
        assertThat(client.error("PING")).startsWith("BUSY");
        kill();

        assertThat(client.number("RPUSH", "list", "element")).isEqualTo(1);
        assertThat(client.number("LLEN", "list")).isEqualTo(1);
        eventually().until(() -> client.info("connected_clients").equals("2"));
    }
}
