package io.slotwright.node.command.admin;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.TestServer;
import java.util.List;
import org.junit.jupiter.api.Test;

class AdminCommandsTest extends ServerPerTest {
    @Test
    void configSetMakesAllChangesOrNone() {
        assertThat(client.error("CONFIG", "SET", "maxmemory", "1gb", "maxmemory-policy", "newest"))
                .contains("'maxmemory-policy'", "must be one of");
        assertThat(client.list("CONFIG", "GET", "maxmemory")).containsExactly("maxmemory", "0");

        client.must("CONFIG", "SET", "MaxMemory", "1gb", "slave-read-only", "no");
        assertThat(client.list("CONFIG", "GET", "maxmemory", "replica-read-*"))
                .containsExactly("maxmemory", "1073741824", "replica-read-only", "no");
    }

    @Test
    void optionsThatNameFilesAndDebugAreClosedByDefault() {
        try (TestServer plain = TestServer.start(folder)) {
            assertThat(plain.connect().error("CONFIG", "SET", "dir", folder)).endsWith("can't set protected config");
            assertThat(plain.connect().error("DEBUG", "SLEEP", 0)).contains("enable-debug-command");
        }
    }

    @Test
    void infoCountsCallsErrorsAndKeysUntilReset() {
        client.must("SET", "key", "text", "EX", 100_000);
        client.error("INCR", "key");
        client.error("GET");

        assertThat(client.info("cmdstat_incr")).startsWith("calls=1,").endsWith("rejected_calls=0,failed_calls=1");
        assertThat(client.info("cmdstat_get")).startsWith("calls=0,").endsWith("rejected_calls=1,failed_calls=0");
        assertThat(client.info("errorstat_ERR")).isEqualTo("count=2");
        assertThat(client.info("db0")).startsWith("keys=1,expires=1,");
        assertThat(client.text("INFO"))
                .contains("# Server", "redis_version:7.2.")
                .doesNotContain("# Commandstats");

        client.must("CONFIG", "RESETSTAT");
        assertThat(client.info("cmdstat_incr")).isNull();
    }

    @Test
    void aSlowCommandShowsInTheSlowLogAndTheLatencyMonitor() {
        client.must("CONFIG", "SET", "latency-monitor-threshold", 10);

        client.must("DEBUG", "SLEEP", "0.02");

        assertThat(client.list("SLOWLOG", "GET", -1).toString()).contains("[DEBUG, SLEEP, 0.02]");
        assertThat(client.list("LATENCY", "LATEST").toString()).contains("[command, ");
        assertThat(client.list("LATENCY", "HISTORY", "command")).isNotEmpty();
        assertThat(client.text("LATENCY", "GRAPH", "command")).startsWith("command - high ");
        assertThat(client.text("LATENCY", "DOCTOR")).contains("latency spikes");
        assertThat(client.list("LATENCY", "HISTOGRAM", "debug")).startsWith("debug|sleep");
        assertThat(client.number("LATENCY", "RESET", "command", "unknown")).isEqualTo(1);
        client.must("CONFIG", "SET", "slowlog-log-slower-than", -1);
        client.must("SLOWLOG", "RESET");
        assertThat(client.number("SLOWLOG", "LEN")).isZero();
    }

    @Test
    void commandTellsWhereTheKeysAre() {
        assertThat(client.list("COMMAND", "GETKEYS", "MSET", "a", 1, "b", 2)).containsExactly("a", "b");
        assertThat(client.list("COMMAND", "GETKEYSANDFLAGS", "GET", "a"))
                .containsExactly(List.of("a", List.of("RO", "access")));
        assertThat(client.error("COMMAND", "GETKEYS", "PING")).isEqualTo("ERR The command has no key arguments");
        assertThat(client.list("COMMAND", "LIST", "FILTERBY", "PATTERN", "slowlog|?e?"))
                .containsExactly("slowlog|get", "slowlog|len");
        assertThat(client.list("COMMAND", "DOCS", "get", "unknown"))
                .startsWith("get")
                .hasSize(2);
        assertThat(client.list("COMMAND")).hasSize((int) client.number("COMMAND", "COUNT"));
    }

    @Test
    void shutdownClosesEveryConnection() throws InterruptedException {
        assertThat(client.error("SHUTDOWN", "SAVE", "NOSAVE")).isEqualTo("ERR syntax error");

        client.send("SHUTDOWN", "NOSAVE");

        assertThat(client.readUntilClosed()).isEmpty();
        server.server().awaitStop();
    }
}
