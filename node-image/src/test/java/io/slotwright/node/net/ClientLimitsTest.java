package io.slotwright.node.net;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.Eventually;
import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import org.junit.jupiter.api.Test;

class ClientLimitsTest extends ServerPerTest {
    private static final String MEGABYTE = "x".repeat(1 << 20);

    @Test
    void aClientBeyondMaxclientsIsToldSo() {
        client.must("CONFIG", "SET", "maxclients", 1);

        assertThat(server.connect().readUntilClosed()).isEqualTo("-ERR max number of clients reached\r\n");
        assertThat(client.info("rejected_connections")).isEqualTo("1");
    }

    @Test
    void aSubscriberThatDoesNotReadIsDropped() {
        client.must("CONFIG", "SET", "client-output-buffer-limit", "pubsub 2mb 0 0");
        server.connect().must("SUBSCRIBE", "news");

        Eventually.eventually().until(() -> client.number("PUBLISH", "news", MEGABYTE) == 0);

        assertThat(client.info("client_output_buffer_limit_disconnections")).isEqualTo("1");
    }

    @Test
    void aPipelineWhoseRepliesOutgrowEveryBufferIsAnsweredInOrder() {
        client.must("SET", "large", MEGABYTE);

        client.sendRaw((Wire.encode("GET", "large") + Wire.encode("INCR", "turn")).repeat(40));

        for (long turn = 1; turn <= 40; turn++) {
            assertThat(client.read()).isEqualTo(MEGABYTE);
            assertThat(client.read()).isEqualTo(turn);
        }
    }

    @Test
    void anIdleClientIsClosedButASubscriberIsNot() {
        Wire subscriber = server.connect();
        subscriber.must("SUBSCRIBE", "news");

        client.send("CONFIG", "SET", "timeout", 1);

        assertThat(client.readUntilClosed()).isSubstringOf("+OK\r\n");
        assertThat(subscriber.list("PING")).containsExactly("pong", "");
    }
}
