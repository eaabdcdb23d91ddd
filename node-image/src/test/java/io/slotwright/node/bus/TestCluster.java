package io.slotwright.node.bus;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.HashSlot;
import io.slotwright.node.testing.Ports;
import io.slotwright.node.testing.TestServer;
import io.slotwright.node.testing.Wire;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Nodes inside the test's JVM. The node timeout is so long that no stall of the machine looks like a failure. */
final class TestCluster implements AutoCloseable {
    /** A server, a client of it, and its id. */
    record Node(TestServer server, Wire wire, String id, Path folder) {
        int port() {
            return server.port();
        }

        String address() {
            return "127.0.0.1:" + port();
        }

        String nodes() {
            return wire.text("CLUSTER", "NODES");
        }

        String role() {
            return wire.info("role");
        }

        String notReadyReason() {
            return server.server().engine().notReadyReason();
        }

        boolean isOk() {
            return wire.text("CLUSTER", "INFO").contains("cluster_state:ok");
        }
    }

    private final Path parent;
    private final List<Node> nodes = new ArrayList<>();

    TestCluster(Path parent) {
        this.parent = parent;
    }

    Node start(String... flags) {
        int port = Ports.next();
        return startOn(port, parent.resolve("node-" + port), flags);
    }

    Node startOn(int port, Path folder, String... flags) {
        try {
            Files.createDirectories(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        List<String> all = new ArrayList<>(List.of(
                "--cluster-enabled",
                "yes",
                "--cluster-node-timeout",
                "600000",
                "--event-loops",
                "2",
                "--shutdown-timeout",
                "600"));
        all.addAll(List.of(flags));
        TestServer server = TestServer.startOn(port, folder, all.toArray(String[]::new));
        Wire wire = server.connect();
        Node node = new Node(server, wire, wire.text("CLUSTER", "MYID"), folder);
        nodes.add(node);
        return node;
    }

    /** Primaries that share the slots evenly, in order. */
    List<Node> form(int shards, String... flags) {
        List<Node> primaries = Stream.generate(() -> start(flags)).limit(shards).toList();
        for (int i = 0; i < shards; i++) {
            Wire wire = primaries.get(i).wire();
            wire.must("CLUSTER", "SET-CONFIG-EPOCH", i + 1);
            wire.must("CLUSTER", "ADDSLOTSRANGE", i * HashSlot.COUNT / shards, (i + 1) * HashSlot.COUNT / shards - 1);
        }
        primaries.stream().skip(1).forEach(node -> meet(node, primaries.getFirst()));
        awaitLinks(primaries);
        eventually().until(() -> primaries.stream().allMatch(Node::isOk));
        return primaries;
    }

    /** Returns once the follower is in sync, and both know it. */
    Node addFollower(Node primary, String... flags) {
        Node follower = start(flags);
        meet(follower, primary);
        eventually()
                .until(() -> follower.wire()
                        .call("CLUSTER", "REPLICATE", primary.id())
                        .equals("OK"));
        awaitSync(follower, primary);
        return follower;
    }

    static void awaitSync(Node follower, Node primary) {
        eventually().untilAsserted(() -> {
            assertThat(follower.wire().info("master_port")).isEqualTo("" + primary.port());
            assertThat(follower.wire().info("master_link_status")).isEqualTo("up");
            assertThat(primary.wire().list("CLUSTER", "REPLICAS", primary.id()).toString())
                    .contains(follower.id())
                    .doesNotContain("disconnected");
            assertThat(primary.isOk() && follower.isOk()).isTrue();
        });
    }

    static void meet(Node node, Node other) {
        node.wire().must("CLUSTER", "MEET", "127.0.0.1", other.port());
    }

    static void awaitLinks(List<Node> members) {
        eventually()
                .untilAsserted(() -> members.forEach(node -> {
                    assertThat(node.nodes())
                            .doesNotContain("handshake", "disconnected")
                            .hasLineCount(members.size());
                    assertThat(node.wire().list("CLUSTER", "LINKS")).hasSize(2 * (members.size() - 1));
                }));
    }

    @Override
    public void close() {
        nodes.forEach(node -> node.server().close());
    }
}
