package io.slotwright.node.bus;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.bus.TestCluster.Node;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tag {b} is slot 3300, on the first of two nodes; {a} is slot 15495, on the second. */
class RoutingTest {
    private static final int SLOT = 3300;

    private TestCluster cluster;
    private Node first;
    private Node second;

    @BeforeEach
    void form(@TempDir Path folder) {
        cluster = new TestCluster(folder);
        List<Node> nodes = cluster.form(2);
        first = nodes.get(0);
        second = nodes.get(1);
    }

    @AfterEach
    void stop() {
        cluster.close();
    }

    @Test
    void redirectsWhatAnotherNodeServesAndRefusesKeysOfTwoSlots() {
        Wire wire = first.wire();
        assertThat(wire.text("SET", "b", "1")).isEqualTo("OK");
        assertThat(wire.error("GET", "a")).isEqualTo("MOVED 15495 " + second.address());
        assertThat(wire.error("MGET", "b", "c")).isEqualTo("CROSSSLOT Keys in request don't hash to the same slot");
        wire.must("MULTI");
        wire.must("GET", "b");
        wire.must("GET", "c");
        assertThat(wire.error("EXEC")).startsWith("CROSSSLOT");
    }

    @Test
    void aMovingSlotIsServedWhereItsKeysAre() {
        Wire source = first.wire();
        Wire target = second.wire();
        source.must("SET", "{b}old", "1");
        target.must("CLUSTER", "SETSLOT", SLOT, "IMPORTING", first.id());
        source.must("CLUSTER", "SETSLOT", SLOT, "MIGRATING", second.id());

        assertThat(source.text("GET", "{b}old")).isEqualTo("1");
        assertThat(source.error("SET", "{b}new", "2")).isEqualTo("ASK 3300 " + second.address());
        assertThat(source.error("MGET", "{b}old", "{b}new")).startsWith("TRYAGAIN");
        target.must("ASKING");
        target.must("SET", "{b}new", "2");
        assertThat(target.error("GET", "{b}new")).isEqualTo("MOVED 3300 " + first.address());
        target.must("ASKING");
        assertThat(target.error("MGET", "{b}old", "{b}new")).startsWith("TRYAGAIN");
        assertThat(source.list("CLUSTER", "GETKEYSINSLOT", SLOT, 10)).containsExactly("{b}old");
        assertThat(source.error("CLUSTER", "SETSLOT", SLOT, "NODE", second.id()))
                .contains("still hold keys");

        source.must("DEL", "{b}old");
        target.must("CLUSTER", "SETSLOT", SLOT, "NODE", second.id());
        source.must("CLUSTER", "SETSLOT", SLOT, "NODE", second.id());
        assertThat(target.text("GET", "{b}new")).isEqualTo("2");
        assertThat(source.error("GET", "{b}new")).isEqualTo("MOVED 3300 " + second.address());
    }

    @Test
    void aPipelineIsRedirectedOnceItsKeyHasLeftAMovingSlot() {
        Wire source = first.wire();
        source.must("RPUSH", "b", "one", "two");
        source.must("CLUSTER", "SETSLOT", SLOT, "MIGRATING", second.id());

        source.sendRaw(Wire.encode("LPOP", "b").repeat(3) + Wire.encode("PING"));

        assertThat(List.of(source.read(), source.read(), source.read(), source.read()))
                .containsExactly("one", "two", new Wire.Failure("ASK 3300 " + second.address()), "PONG");
    }

    @Test
    void aPipelineOfSetSlotIsOnDiskWhenItsRepliesArrive() throws IOException {
        int slots = 4000;
        pipeline(second, slots, "IMPORTING", first);
        pipeline(first, slots, "MIGRATING", second);
        assertThat(Files.readString(first.folder().resolve("nodes.conf"))).contains("[3999->-" + second.id() + "]");
        pipeline(second, slots, "NODE", second);
        assertThat(Files.readString(second.folder().resolve("nodes.conf"))).contains(" 0-3999 8192-16383\n");
        eventually().untilAsserted(() -> assertThat(first.nodes()).contains(" 4000-8191\n"));
    }

    private static void pipeline(Node node, int slots, String action, Node other) {
        node.wire()
                .sendRaw(IntStream.range(0, slots)
                        .mapToObj(slot -> Wire.encode("CLUSTER", "SETSLOT", slot, action, other.id()))
                        .collect(Collectors.joining()));
        IntStream.range(0, slots).forEach(slot -> assertThat(node.wire().read()).isEqualTo("OK"));
    }

    @Test
    void aLostSlotTakesItsKeysAndWaitingClientsWithIt() {
        first.wire().must("MSET", "{b}1", "x", "{b}2", "y");
        first.wire().must("SET", "c", "kept");
        Wire subscriber = first.server().connect();
        subscriber.must("SSUBSCRIBE", "{b}news");
        Wire blocked = first.server().connect();
        blocked.send("BLPOP", "{b}queue", 0);
        eventually().until(() -> "1".equals(first.wire().info("blocked_clients")));

        second.wire().must("CLUSTER", "SETSLOT", SLOT, "NODE", second.id());

        assertThat(subscriber.read()).isEqualTo(List.of("sunsubscribe", "{b}news", 0L));
        assertThat(blocked.read()).isEqualTo(new Wire.Failure("MOVED 3300 " + second.address()));
        eventually().until(() -> first.wire().number("DBSIZE") == 1);
    }

    @Test
    void publishReachesEveryNode() {
        Wire subscriber = second.server().connect();
        subscriber.must("SUBSCRIBE", "news");
        String large = "x".repeat(9 << 20);
        second.wire().must("CONFIG", "SET", "client-output-buffer-limit", "pubsub 0 0 0");
        first.wire().must("PUBLISH", "news", "hello");
        first.wire().must("PUBLISH", "news", large);
        assertThat(subscriber.read()).isEqualTo(List.of("message", "news", "hello"));
        assertThat(subscriber.read().equals(List.of("message", "news", large))).isTrue();
        assertThat(first.wire().error("SPUBLISH", "a", "hello")).startsWith("MOVED 15495");
    }

    @Test
    void anUnownedSlotTakesTheClusterDownAsFarAsTheOptionsSay() {
        Wire wire = first.wire();
        wire.must("CLUSTER", "DELSLOTS", SLOT);
        assertThat(wire.error("GET", "b")).isEqualTo("CLUSTERDOWN Hash slot not served");
        assertThat(wire.error("GET", "c")).isEqualTo("CLUSTERDOWN The cluster is down");
        wire.must("CONFIG", "SET", "cluster-allow-reads-when-down", "yes");
        assertThat(wire.call("GET", "c")).isNull();
        assertThat(wire.error("SET", "c", "1")).endsWith("only accepts read commands");
        wire.must("CONFIG", "SET", "cluster-require-full-coverage", "no");
        assertThat(wire.text("SET", "c", "1")).isEqualTo("OK");
    }

    @Test
    void redirectsAndSlotsNameWhatIsAnnounced() {
        second.wire().must("CONFIG", "SET", "cluster-announce-hostname", "localhost", "cluster-announce-port", "30001");
        first.wire().must("CONFIG", "SET", "cluster-preferred-endpoint-type", "hostname");
        eventually()
                .untilAsserted(
                        () -> assertThat(first.wire().error("GET", "a")).isEqualTo("MOVED 15495 localhost:30001"));
        assertThat(first.wire().list("CLUSTER", "SLOTS").get(1))
                .isEqualTo(
                        List.of(8192L, 16383L, List.of("localhost", 30001L, second.id(), List.of("ip", "127.0.0.1"))));

        first.wire().must("CONFIG", "SET", "cluster-preferred-endpoint-type", "unknown-endpoint");
        assertThat(first.wire().error("GET", "a")).isEqualTo("MOVED 15495 :30001");
        assertThat(first.wire().error("CONFIG", "SET", "cluster-announce-hostname", "a b\nc"))
                .contains("Hostnames may only");
    }
}
