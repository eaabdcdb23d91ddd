package io.slotwright.node.server;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.config.Config;
import io.slotwright.node.config.Formats;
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
import java.util.stream.Stream;

/** A short life of a server in a scratch folder, from which the JVM records what to have ready at every later start. */
final class Rehearsal {
    private static final String REQUESTS = """
            PING
            HELLO 3
            CLUSTER ADDSLOTSRANGE 0 16383
            CLUSTER NODES
            CONFIG SET maxmemory-policy allkeys-lru
            SET key value EX 100
            GET key
            INFO everything
            QUIT
            """;

    private Rehearsal() {}

    static void run() throws IOException {
        Path folder = Files.createTempDirectory("slotwright-rehearsal");
        try {
            for (Transport transport : List.of(Transport.AUTO, Transport.NIO)) {
                serveOnce(folder, transport);
            }
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.toList().reversed()) {
                    Files.delete(file);
                }
            }
        }
    }

    private static void serveOnce(Path folder, Transport transport) throws IOException {
        int port = freePort();
        String flags = "--bind 127.0.0.1 --port %d --transport %s --loglevel warning"
                .formatted(port, Formats.spell(transport));
        String clusterFlags = " --cluster-enabled yes --cluster-port " + freePort();
        List<String> arguments =
                new ArrayList<>(Formats.WORDS.parse(transport == Transport.NIO ? flags + clusterFlags : flags));
        arguments.addAll(List.of("--dir", folder.toString()));
        try (Server server = new Server(Config.fromArguments(arguments), false)) {
            server.start();
            try (Socket client = new Socket(InetAddress.getLoopbackAddress(), port)) {
                client.getOutputStream().write(REQUESTS.getBytes(US_ASCII));
                client.getInputStream().transferTo(OutputStream.nullOutputStream());
            }
        }
    }

    private static int freePort() throws IOException {
        try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return probe.getLocalPort();
        }
    }
}
