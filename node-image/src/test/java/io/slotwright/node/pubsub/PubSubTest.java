package io.slotwright.node.pubsub;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.testing.ServerPerTest;
import io.slotwright.node.testing.Wire;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class PubSubTest extends ServerPerTest {
    @Test
    void messagesReachChannelsPatternsAndShardChannels() {
        Wire subscriber = server.connect();
        assertThat(subscriber.list("SUBSCRIBE", "news")).containsExactly("subscribe", "news", 1L);
        assertThat(subscriber.list("PSUBSCRIBE", "n*")).containsExactly("psubscribe", "n*", 2L);
        assertThat(subscriber.list("SSUBSCRIBE", "news")).containsExactly("ssubscribe", "news", 1L);

        assertThat(client.number("PUBLISH", "news", "one")).isEqualTo(2);
        assertThat(client.number("SPUBLISH", "news", "two")).isEqualTo(1);

        assertThat(subscriber.read()).isEqualTo(List.of("message", "news", "one"));
        assertThat(subscriber.read()).isEqualTo(List.of("pmessage", "n*", "news", "one"));
        assertThat(subscriber.read()).isEqualTo(List.of("smessage", "news", "two"));
        assertThat(client.list("PUBSUB", "CHANNELS", "ne*")).containsExactly("news");
        assertThat(client.list("PUBSUB", "SHARDCHANNELS")).containsExactly("news");
        assertThat(client.list("PUBSUB", "NUMSUB", "news", "other")).containsExactly("news", 1L, "other", 0L);
        assertThat(client.list("PUBSUB", "SHARDNUMSUB", "news")).containsExactly("news", 1L);
        assertThat(client.number("PUBSUB", "NUMPAT")).isEqualTo(1);
    }

    @Test
    void aSubscriberMayRunOtherCommandsOnlyOnceItHasLeft() {
        client.must("SUBSCRIBE", "a");
        client.must("PSUBSCRIBE", "b*");
        assertThat(client.error("GET", "key")).startsWith("ERR Can't execute 'get'");

        assertThat(client.list("UNSUBSCRIBE")).containsExactly("unsubscribe", "a", 1L);
        assertThat(client.list("PUNSUBSCRIBE")).containsExactly("punsubscribe", "b*", 0L);
        assertThat(client.list("SUNSUBSCRIBE")).containsExactly("sunsubscribe", null, 0L);

        assertThat(client.call("GET", "key")).isNull();
    }

    @Test
    void noMessageComesBeforeTheConfirmationOrAfterLeaving() {
        AtomicBoolean done = new AtomicBoolean();
        Wire publisher = server.connect();
        CompletableFuture<Void> publishing = CompletableFuture.runAsync(() -> {
            while (!done.get()) {
                publisher.must("PUBLISH", "busy", "x");
            }
        });
        try {
            for (int round = 0; round < 200; round++) {
                assertThat(client.list("SUBSCRIBE", "busy")).containsExactly("subscribe", "busy", 1L);
                Object reply = client.call(round % 2 == 0 ? "UNSUBSCRIBE" : "RESET");
                while (reply.equals(List.of("message", "busy", "x"))) {
                    reply = client.read();
                }
                assertThat(client.text("PING")).isEqualTo("PONG");
            }
        } finally {
            done.set(true);
        }
        publishing.join();
    }

    @Test
    void aClosedSubscriberIsForgotten() {
        try (Wire subscriber = server.connect()) {
            subscriber.must("SUBSCRIBE", "news");
        }

        awaitInfo("pubsub_channels", 0);
    }

    @Test
    void keyspaceEventsFollowTheConfiguredClasses() {
        client.must("CONFIG", "SET", "notify-keyspace-events", "Ex$");
        Wire subscriber = server.connect();
        subscriber.must("PSUBSCRIBE", "*");

        client.must("PSETEX", "brief", 1, "1");

        assertThat(subscriber.read()).isEqualTo(List.of("pmessage", "*", "__keyevent@0__:set", "brief"));
        assertThat(subscriber.read()).isEqualTo(List.of("pmessage", "*", "__keyevent@0__:expired", "brief"));
        assertThat(client.list("CONFIG", "GET", "notify-keyspace-events")).endsWith("$xE");
        assertThat(client.error("CONFIG", "SET", "notify-keyspace-events", "Q")).contains("Invalid event class");
    }

    @Test
    void monitorShowsCommandsQuotedAndPasswordsHidden() {
        Wire monitor = server.connect();
        monitor.must("MONITOR");

        client.must("SET", "a\r\nb", "1");
        client.call("HELLO", 2, "AUTH", "default", "secret");

        assertThat((String) monitor.read())
                .matches("\\d+\\.\\d{6} \\[0 127.0.0.1:\\d+] .*")
                .endsWith("\"SET\" \"a\\r\\nb\" \"1\"");
        assertThat((String) monitor.read()).contains("(redacted)").doesNotContain("secret");
    }
}
