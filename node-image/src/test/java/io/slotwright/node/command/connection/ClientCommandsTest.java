package io.slotwright.node.command.connection;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ClientCommandsTest extends ServerPerTest {
    @Test
    void helloSwitchesProtocolAndResetUndoesEverything() {
        Map<?, ?> greeting = (Map<?, ?>) client.must("HELLO", 3, "SETNAME", "app");
        assertThat(greeting.get("proto")).isEqualTo(3L);
        client.must("SELECT", 3);
        client.must("CLIENT", "NO-EVICT", "ON");
        client.must("CLIENT", "NO-TOUCH", "ON");
        assertThat(client.text("CLIENT", "INFO")).contains("name=app ", "db=3 ", "flags=eT ", "resp=3 ");
        client.must("MULTI");

        assertThat(client.text("RESET")).isEqualTo("RESET");

        assertThat(client.text("CLIENT", "INFO")).contains("name= ", "db=0 ", "flags=N ", "resp=2 ");
        assertThat(client.call("CLIENT", "GETNAME")).isNull();
        assertThat(client.error("HELLO", 4)).startsWith("NOPROTO");
    }

    @Test
    void repliesCanBeSkippedAndSwitchedOff() {
        client.sendRaw(
                "CLIENT REPLY SKIP\r\nINCR n\r\nINCR n\r\nCLIENT REPLY OFF\r\nINCR n\r\nCLIENT REPLY ON\r\nECHO end\r\nQUIT\r\n");

        assertThat(client.readUntilClosed()).isEqualTo(":2\r\n+OK\r\n$3\r\nend\r\n+OK\r\n");
    }

    @Test
    void killTakesOnlyTheClientsThatMatchEveryFilter() {
        Wire victim = server.connect();
        long id = victim.number("CLIENT", "ID");

        assertThat(client.number("CLIENT", "KILL", "ID", id, "TYPE", "pubsub")).isZero();
        assertThat(client.number("CLIENT", "KILL", "ID", id, "USER", "default")).isEqualTo(1);

        assertThat(victim.readUntilClosed()).isEmpty();
        assertThat(client.text("CLIENT", "LIST").lines()).hasSize(1);
    }

    @Test
    void aWritePauseHoldsWritesAndLetsReadsThrough() {
        Wire writer = server.connect();
        client.must("CLIENT", "PAUSE", 600_000, "WRITE");

        writer.send("SET", "key", "1");
        awaitInfo("blocked_clients", 1);
        assertThat(client.call("GET", "key")).isNull();

        client.must("CLIENT", "UNPAUSE");
        assertThat(writer.read()).isEqualTo("OK");
        assertThat(client.text("GET", "key")).isEqualTo("1");
    }

    @Test
    void aChangeToAWatchedKeyAbortsTheTransaction() {
        client.must("WATCH", "key");
        server.connect().must("SET", "key", "theirs");

        client.must("MULTI");
        client.must("SET", "key", "ours");

        assertThat(client.call("EXEC")).isNull();
        assertThat(client.text("GET", "key")).isEqualTo("theirs");
    }
}
