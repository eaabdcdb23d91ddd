package io.slotwright.node.testing;

import static io.slotwright.node.testing.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.engine.StopRequest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The servers of one test, each with a folder of its own, all closed at its end. */
public final class Servers implements AutoCloseable {
    /** A server and a client of it. */
    public record Node(TestServer server, Wire client, Path folder) {
        public int port() {
            return server.port();
        }

        public Object must(Object... words) {
            return client.must(words);
        }

        public String info(String field) {
            return client.info(field);
        }

        public void awaitInfo(String field, String value) {
            eventually().untilAsserted(() -> assertThat(info(field)).as(field).isEqualTo(value));
        }

        public Node follow(int primaryPort) {
            must("REPLICAOF", "127.0.0.1", primaryPort);
            awaitInfo("master_link_status", "up");
            return this;
        }

        /** Waits until this node has applied all that the other has written so far. */
        public void catchUpWith(Node primary) {
            eventually().untilAsserted(() -> {
                assertThat(info("master_link_status")).isEqualTo("up");
                assertThat(info("master_replid")).isEqualTo(primary.info("master_replid"));
                assertThat(info("master_repl_offset")).isEqualTo(primary.info("master_repl_offset"));
            });
        }

        /** As SIGTERM. */
        public void shutDown() {
            server.server().shutDown(StopRequest.DEFAULT);
        }
    }

    private final Path parent;
    private final List<TestServer> started = new ArrayList<>();

    public Servers(Path parent) {
        this.parent = parent;
    }

    public Node start(String... flags) {
        int port = Ports.next();
        try {
            return startOn(port, Files.createDirectory(parent.resolve("node-" + port)), flags);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Stops the node without saving, unless it has stopped already, and starts it on the same port and folder. */
    public Node restart(Node node, String... flags) {
        node.server.close();
        return startOn(node.port(), node.folder, flags);
    }

    private Node startOn(int port, Path folder, String... flags) {
        TestServer server = TestServer.startOn(port, folder, flags);
        started.add(server);
        return new Node(server, server.connect(), folder);
    }

    @Override
    public void close() {
        started.reversed().forEach(TestServer::close);
    }
}
