package io.slotwright.node.net;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.netty.channel.uring.IoUring;
import io.slotwright.node.store.Stripes;
import io.slotwright.node.testing.Eventually;
import io.slotwright.node.testing.Servers;
import io.slotwright.node.testing.Wire;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(names = {"EPOLL", "IO_URING", "NIO"})
class TransportTest {
    /** Some are answered at once, some in a full gathering, and some at the end of the loop's turn. */
    private static final int CROWD = GatheringEventLoop.ANSWERED_AT_ONCE + GatheringEventLoop.MOST_GATHERED + 5;

    @Parameter
    Transport transport;

    private Servers servers;
    private Servers.Node node;

    @BeforeEach
    void startServer(@TempDir Path folder) {
        servers = new Servers(folder);
        assumeTrue(transport != Transport.IO_URING || IoUring.isAvailable(), "io_uring is forbidden here");
        node = start();
    }

    @AfterEach
    void stopServers() {
        servers.close();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void clientsThatAreReadyTogetherAreAllAnswered(boolean stopSending) {
        List<Wire> crowd = Stream.generate(node.server()::connect).limit(CROWD).toList();
        crowd.forEach(client -> client.must("PING"));

        whileTheLoopIsHeld(() -> {
            for (int i = 0; i < CROWD; i++) {
                crowd.get(i).sendRaw(Wire.encode("SET", i, i) + Wire.encode("INCR", i));
            }
            if (stopSending) {
                crowd.forEach(Wire::stopSending);
            }
        });

        for (int i = 0; i < CROWD; i++) {
            assertThat(List.of(crowd.get(i).read(), crowd.get(i).read())).containsExactly("OK", i + 1L);
        }
    }

    /** Together they overflow the loop's buffer. Every 15th client gets two replies in one turn, by different ways. */
    @ParameterizedTest
    @CsvSource({"GET own, GET long", "GET long, GET own", "GET own, QUIT"})
    void gatheredRepliesKeepTheirOwnersAndTheirOrder(String first, String second) {
        String longValue = "v".repeat(GatheringEventLoop.LONGEST_GATHERED_BYTES);
        String fullRead = (" ".repeat(SharedReadBuffer.BYTES / 2) + "\r\n").repeat(2);
        node.must("SET", "long", longValue);
        List<Wire> crowd = Stream.generate(node.server()::connect).limit(CROWD).toList();
        IntFunction<String> ownValue = i -> (i + ",").repeat(4000);
        IntFunction<List<String>> requests = i -> i % 15 == 0 ? List.of(first, second) : List.of("GET own");
        for (int i = 0; i < CROWD; i++) {
            crowd.get(i).must("SET", i, ownValue.apply(i));
        }

        whileTheLoopIsHeld(() -> {
            for (int i = 0; i < CROWD; i++) {
                crowd.get(i)
                        .sendRaw(String.join("\r\n" + fullRead, requests.apply(i))
                                        .replace("own", "" + i) + "\r\n");
            }
        });

        for (int i = 0; i < CROWD; i++) {
            Map<String, String> replies = Map.of("GET own", ownValue.apply(i), "GET long", longValue, "QUIT", "OK");
            for (String request : requests.apply(i)) {
                assertThat(crowd.get(i).read()).isEqualTo(replies.get(request));
            }
        }
    }

    /** Each request is read by itself, so short replies fill the socket, and one of them fits only in part. */
    @Test
    void shortRepliesStayWholeForAClientThatReadsLate() {
        String value = "v".repeat(15_001);
        Wire late = node.server().connect();
        int requests = 600;

        for (int i = 0; i < requests; i++) {
            late.send("ECHO", i + value);
            node.must("PING");
        }

        for (int i = 0; i < requests; i++) {
            assertThat(late.read()).isEqualTo(i + value);
        }
    }

    /** COMMAND has a long reply and takes no lock. */
    @Test
    void aPipelinesFirstLongReplyLeavesBeforeItsLastCommandHasRun() {
        assumeTrue(transport != Transport.IO_URING, "io_uring submits its writes at the end of the loop's turn");
        Wire client = node.server().connect();
        Object commands = client.must("COMMAND");
        Stripes locks = node.server().server().engine().store().stripes();

        locks.run(locks.all(), () -> {
            client.sendRaw("COMMAND\r\nINCR counter\r\n");
            assertThat(client.read()).isEqualTo(commands);
        });

        assertThat(client.read()).isEqualTo(1L);
    }

    @Test
    void aClientThatStopsSendingHasItsCommandsRunBehindOneThatLeavesTheLoop() {
        assertThat(answerToLastWords("CONFIG SET hz 20\r\nSET key value\r\nSAVE\r\nSTRLEN key\r\nGET half-se"))
                .isEqualTo("+OK\r\n+OK\r\n+OK\r\n:5\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "BLPOP list 0\r\nINCR counter\r\n", "WAIT 1 0\r\nINCR counter\r\n"})
    void aClientThatStopsSendingGetsRepliesThatWaitForTheDisk(String abandoned) {
        node = start("--appendonly", "yes", "--appendfsync", "always");

        assertThat(answerToLastWords("INCR counter\r\nINCR counter\r\n" + abandoned))
                .isEqualTo(":1\r\n:2\r\n");
        assertThat(node.client().text("GET", "counter")).isEqualTo("2");
    }

    @Test
    void aClientThatStopsSendingGetsMoreRepliesThanTheServerBuffers() {
        String value = "v".repeat(1 << 20);
        node.must("SET", "key", value);
        String replies = ("$" + value.length() + "\r\n" + value + "\r\n").repeat(20) + "+PONG\r\n";

        assertThat(answerToLastWords("GET key\r\n".repeat(20) + "PING\r\n"))
                .hasSameSizeAs(replies)
                .endsWith("v\r\n+PONG\r\n");
    }

    @ParameterizedTest
    @ValueSource(strings = {"PING", "SAVE"})
    void aClientThatStopsSendingIsNotLeftBlocked(String first) {
        assertThat(answerToLastWords(first + "\r\nBLPOP list 0\r\nSET key value\r\n"))
                .matches("\\+(PONG|OK)\r\n");

        node.awaitInfo("blocked_clients", "0");
        node.must("RPUSH", "list", "element");
        assertThat(node.client().list("KEYS", "*")).containsExactly("list");
    }

    @Test
    void aFollowerSyncsAndIsMissedWhenItGoes() {
        node.must("SET", "before", 1);
        Servers.Node follower = start().follow(node.port());
        node.must("SET", "after", 2);
        follower.catchUpWith(node);

        assertThat(follower.client().list("MGET", "before", "after")).containsExactly("1", "2");
        follower.server().close();
        node.awaitInfo("connected_slaves", "0");
    }

    @Test
    void nodesOfAClusterMeet() {
        Servers.Node one = start("--cluster-enabled", "yes");
        Servers.Node other = start("--cluster-enabled", "yes");

        one.must("CLUSTER", "MEET", "127.0.0.1", other.port());

        String id = one.client().text("CLUSTER", "MYID");
        Eventually.eventually()
                .untilAsserted(() ->
                        assertThat(other.client().text("CLUSTER", "NODES")).containsPattern(id + " .* connected"));
    }

    private Servers.Node start(String... flags) {
        return servers.start(
                Stream.concat(Stream.of("--transport", transport.label(), "--event-loops", "1"), Stream.of(flags))
                        .toArray(String[]::new));
    }

    private String answerToLastWords(String requests) {
        Wire client = node.server().connect();
        whileTheLoopIsHeld(() -> {
            client.sendRaw(requests);
            client.stopSending();
        });
        return client.readUntilClosed();
    }

    private void whileTheLoopIsHeld(Runnable work) {
        CompletableFuture<Boolean> held = new CompletableFuture<>();
        CompletableFuture<Boolean> done = new CompletableFuture<>();
        long id = node.client().number("CLIENT", "ID");
        node.server().server().engine().clients().find(id).connection().execute(() -> {
            held.complete(true);
            done.join();
        });
        held.join();
        try {
            work.run();
        } finally {
            done.complete(true);
        }
    }
}
