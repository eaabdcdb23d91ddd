package io.slotwright.node.server;

import io.slotwright.node.base.Words;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Formats;
import io.slotwright.node.link.PeerSocket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;

/** A server of the {@link Rehearsal}, on loopback, and the connection that directs it. */
record RehearsalNode(Server server, int port, int busPort, PeerSocket director) implements AutoCloseable {
    static final String HOST = "127.0.0.1";
    static final long PATIENCE_MS = 60_000;

    private static final long RETRY_NANOS = 10_000_000;

    static RehearsalNode start(Path parent, String flags) throws IOException {
        int port;
        int busPort;
        try (ServerSocket probe = probe();
                ServerSocket busProbe = probe()) {
            port = probe.getLocalPort();
            busPort = busProbe.getLocalPort();
        }
        List<String> arguments = new ArrayList<>(Formats.WORDS.parse(
                "--bind %s --port %d --cluster-port %d --logfile log %s".formatted(HOST, port, busPort, flags)));
        arguments.addAll(
                List.of("--dir", Files.createTempDirectory(parent, "node").toString()));
        Server server = new Server(Config.fromArguments(arguments), false);
        server.start();
        return new RehearsalNode(server, port, busPort, connect(port));
    }

    private static ServerSocket probe() throws IOException {
        return new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
    }

    static PeerSocket connect(int port) throws IOException {
        return connect(port, false);
    }

    /** Some clients, such as Jedis, end a connection with a reset. */
    static PeerSocket connect(int port, boolean endsWithReset) throws IOException {
        PeerSocket socket = new PeerSocket();
        socket.connect(HOST, port, PATIENCE_MS, plain -> {
            plain.setSoLinger(endsWithReset, 0);
            return plain;
        });
        return socket;
    }

    /** Tries again while it is refused, as gossip may be behind. Returns the reply without its type's sign. */
    String must(String command) throws IOException {
        long deadlineMs = System.currentTimeMillis() + PATIENCE_MS;
        while (true) {
            String reply =
                    director.call(Objects.requireNonNull(Words.split(command)).toArray());
            if (!reply.startsWith("-")) {
                return reply.substring(1);
            }
            if (System.currentTimeMillis() > deadlineMs) {
                throw new IOException("the rehearsal's " + command + " was refused: " + reply);
            }
            LockSupport.parkNanos(RETRY_NANOS);
        }
    }

    @Override
    public void close() {
        director.close();
        server.close();
    }
}
