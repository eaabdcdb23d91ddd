package io.slotwright.node.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.base.Log;
import io.slotwright.node.base.Words;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Formats;
import io.slotwright.node.link.PeerSocket;
import io.slotwright.node.net.Transport;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * A short life of a small cluster in a scratch folder, from which the JVM records what to have ready at every later
 * start. It covers what a node does in its first seconds: join, take slots, serve, follow, and answer the operator.
 */
final class Rehearsal {
    private static final String HOST = "127.0.0.1";
    private static final long PATIENCE_MS = 60_000;
    private static final long RETRY_NANOS = 10_000_000;

    /** Sent in one piece, since their replies take several lines. */
    private static final String QUESTIONS = """
        INFO everything
        CLUSTER NODES
        CLUSTER INFO
        CLUSTER SLOTS
        CONFIG GET *
        ACL GETUSER default
        COMMAND INFO get
        HELLO 3
        QUIT
        """;

    private record Node(Server server, int port, int busPort, PeerSocket client) implements AutoCloseable {
        /** Tries again while it is refused, as gossip may be behind. Returns the reply without its type's sign. */
        String must(String command) throws IOException {
            long deadlineMs = System.currentTimeMillis() + PATIENCE_MS;
            while (true) {
                String reply =
                        client.call(Objects.requireNonNull(Words.split(command)).toArray());
                if (!reply.startsWith("-")) {
                    return reply.substring(1);
                }
                if (System.currentTimeMillis() > deadlineMs) {
                    throw new IOException("the rehearsal's " + command + " was refused: " + reply);
                }
                LockSupport.parkNanos(RETRY_NANOS);
            }
        }

        void question() throws IOException {
            try (Socket socket = new Socket(InetAddress.ofLiteral(HOST), port)) {
                socket.getOutputStream().write(QUESTIONS.getBytes(US_ASCII));
                socket.getInputStream().transferTo(OutputStream.nullOutputStream());
            }
        }

        @Override
        public void close() {
            client.close();
            server.close();
        }
    }

    private Rehearsal() {}

    static void run() throws IOException {
        Path folder = Files.createTempDirectory("slotwright-rehearsal");
        try (Node first = start(folder, Transport.AUTO);
                Node second = start(folder, Transport.NIO)) {
            play(first, second);
        } finally {
            Log.setFile(null);
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.toList().reversed()) {
                    Files.delete(file);
                }
            }
        }
    }

    private static void play(Node first, Node second) throws IOException {
        String firstId = first.must("CLUSTER MYID");
        String secondId = second.must("CLUSTER MYID");
        first.must("CLUSTER ADDSLOTSRANGE 0 16383");
        first.must("CONFIG SET maxmemory-policy allkeys-lru");
        first.must("SET key value EX 100");
        first.must("GET key");
        first.must("SAVE");
        second.must("CLUSTER MEET " + HOST + " " + first.port + " " + first.busPort);
        second.must("CLUSTER SETSLOTRANGE 0 16383 IMPORTING " + firstId);
        first.must("CLUSTER SETSLOTRANGE 0 16383 MIGRATING " + secondId);
        first.must("MIGRATE " + HOST + " " + second.port + " '' 0 " + PATIENCE_MS + " REPLACE SLOTS 0 16383");
        second.must("CLUSTER SETSLOTRANGE 0 16383 NODE " + secondId);
        first.must("CLUSTER REPLICATE " + secondId);
        second.must("DEL key");
        second.must("WAIT 1 " + PATIENCE_MS / 2);
        first.question();
        second.question();
    }

    private static Node start(Path parent, Transport transport) throws IOException {
        int port = freePort();
        int busPort = freePort();
        String flags = "--bind %s --port %d --cluster-enabled yes --cluster-port %d --transport %s --logfile log"
                .formatted(HOST, port, busPort, Formats.spell(transport));
        List<String> arguments = new ArrayList<>(Formats.WORDS.parse(flags));
        arguments.addAll(
                List.of("--dir", Files.createTempDirectory(parent, "node").toString()));
        Server server = new Server(Config.fromArguments(arguments), false);
        server.start();
        PeerSocket client = new PeerSocket();
        client.connect(HOST, port, PATIENCE_MS, plain -> plain);
        return new Node(server, port, busPort, client);
    }

    private static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }
}
