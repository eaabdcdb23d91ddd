package io.slotwright.node.testing;

import io.slotwright.node.config.Config;
import io.slotwright.node.server.Server;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;

/** A whole server inside the test's JVM, on a loopback port. Closing it closes its clients too, and saves nothing. */
public final class TestServer implements AutoCloseable {
    private final int port;
    private final Server server;
    private final List<Wire> clients = new CopyOnWriteArrayList<>();

    private TestServer(int port, Path folder, String... flags) {
        this.port = port;
        List<String> arguments = new ArrayList<>(List.of(
                "--port", "" + port, "--bind", "127.0.0.1", "--dir", folder.toString(), "--loglevel", "warning"));
        arguments.addAll(List.of(flags));
        server = new Server(Config.fromArguments(arguments), false);
        try {
            server.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static TestServer start(Path folder, String... flags) {
        return startOn(Ports.next(), folder, flags);
    }

    public static TestServer startOn(int port, Path folder, String... flags) {
        return new TestServer(port, folder, flags);
    }

    public int port() {
        return port;
    }

    public Server server() {
        return server;
    }

    public Wire connect() {
        Wire client = new Wire(port);
        clients.add(client);
        return client;
    }

    @Override
    public void close() {
        clients.forEach(Wire::close);
        server.close();
    }
}
