package io.slotwright.node.compatibility;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.testing.Wire;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** A connection that gives replies as {@link Frame}s. */
final class Peer implements AutoCloseable {
    static final Set<String> BLOCKING = Set.of(
            "BLPOP",
            "BRPOP",
            "BRPOPLPUSH",
            "BLMOVE",
            "BLMPOP",
            "BZPOPMIN",
            "BZPOPMAX",
            "BZMPOP",
            "XREAD",
            "XREADGROUP");

    private final Socket socket;
    private final InputStream input;

    Peer(int port, int protocol) throws IOException {
        socket = new Socket(InetAddress.getLoopbackAddress(), port);
        socket.setSoTimeout(120_000);
        socket.setTcpNoDelay(true);
        input = new BufferedInputStream(socket.getInputStream());
        call("HELLO", "" + protocol);
    }

    int port() {
        return socket.getPort();
    }

    Frame call(String... words) {
        return call(List.of(words));
    }

    Frame call(List<String> words) {
        send(List.of(words));
        return read();
    }

    /** Wraps a blocking command in a transaction, where it answers at once. {@link #readOutcome} unwraps the reply. */
    void sendWithoutBlocking(List<String> command) {
        send(
                BLOCKING.contains(command.getFirst())
                        ? List.of(List.of("MULTI"), command, List.of("EXEC"))
                        : List.of(command));
    }

    Frame readOutcome(List<String> command) {
        Frame first = read();
        if (!BLOCKING.contains(command.getFirst())) {
            return first;
        }
        Frame queued = read();
        Frame executed = read();
        return queued.isError() ? queued : executed.item(0);
    }

    void send(List<List<String>> commands) {
        String request =
                commands.stream().map(words -> Wire.encode(words.toArray())).collect(Collectors.joining());
        try {
            socket.getOutputStream().write(request.getBytes(ISO_8859_1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Frame read() {
        try {
            return Frame.read(input);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
