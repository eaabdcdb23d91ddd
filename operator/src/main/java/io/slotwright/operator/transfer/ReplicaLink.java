package io.slotwright.operator.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PushbackInputStream;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.util.List;
import redis.clients.jedis.exceptions.JedisException;

/** A connection on which we pose as a replica, to be sent a snapshot and then the stream of writes. It only ever reads. */
final class ReplicaLink implements Closeable {
    /**
     * A primary's answer to PSYNC.
     *
     * @param full whether a snapshot comes first
     */
    record Start(boolean full, String history, long offset) {}

    /** A primary sends something at least every ten seconds. */
    static final int SILENCE_LIMIT_MS = 60_000;

    private static final int MAX_LINE_BYTES = 4096;
    private static final int STREAM_POLL_MS = 1000;

    private final Socket socket;
    private final PushbackInputStream in;
    private final OutputStream out;

    ReplicaLink(Connector connector, Address address) throws IOException {
        try {
            socket = connector.socket(address, SILENCE_LIMIT_MS);
        } catch (JedisException e) {
            throw new IOException(e.getMessage(), e);
        }
        in = new PushbackInputStream(new BufferedInputStream(socket.getInputStream()), SnapshotStream.BUFFER_BYTES);
        out = socket.getOutputStream();
    }

    void logIn(Connector connector) throws IOException {
        List<String> auth = connector.authCommand();
        if (!auth.isEmpty()) {
            send(auth.toArray());
            answer();
        }
        send("REPLCONF", "capa", "eof", "capa", "psync2");
        answer();
    }

    /** Asks for a snapshot and nothing after it. */
    InputStream snapshotOnly() throws IOException {
        send("REPLCONF", "rdb-only", "1");
        answer();
        send("SYNC");
        return snapshot();
    }

    /** Asks for all that follows the offset in that history; with an empty history, for everything. */
    Start resume(String history, long offset) throws IOException {
        send("PSYNC", history.isEmpty() ? "?" : history, history.isEmpty() ? -1 : offset + 1);
        String answer = answer();
        String[] words = answer.split(" ", -1);
        if (answer.matches("\\+FULLRESYNC \\w{40} \\d{1,18}")) {
            return new Start(true, words[1], Long.parseLong(words[2]));
        }
        if (answer.matches("\\+CONTINUE( \\w{40})?") && !history.isEmpty()) {
            return new Start(false, words.length > 1 ? words[1] : history, offset);
        }
        throw new IOException("PSYNC was answered with " + answer);
    }

    /** The stream fails if the connection ends before the snapshot does. */
    InputStream snapshot() throws IOException {
        String header = answer();
        if (header.matches("\\$EOF:.{40}")) {
            return SnapshotStream.endingWith(
                    in, header.substring("$EOF:".length()).getBytes(ISO_8859_1));
        }
        if (header.matches("\\$\\d{1,18}")) {
            return SnapshotStream.ofLength(in, Long.parseLong(header.substring(1)));
        }
        throw new IOException("a snapshot was announced as " + header);
    }

    /** Returns how many bytes of the stream it read; zero if none came for a second. */
    int readStream(byte[] into) throws IOException {
        socket.setSoTimeout(STREAM_POLL_MS);
        try {
            // Bytes that were read past the snapshot must not wait for more to come.
            int count = in.read(into, 0, Math.clamp(in.available(), 1, into.length));
            if (count < 0) {
                throw new EOFException("it closed the connection");
            }
            int more = Math.min(in.available(), into.length - count);
            return count + Math.max(0, in.read(into, count, more));
        } catch (SocketTimeoutException quiet) {
            return 0;
        }
    }

    void acknowledge(long offset) throws IOException {
        send("REPLCONF", "ACK", offset);
    }

    private void send(Object... words) throws IOException {
        StringBuilder command = new StringBuilder("*" + words.length + "\r\n");
        for (Object word : words) {
            command.append('$')
                    .append(word.toString().getBytes(UTF_8).length)
                    .append("\r\n")
                    .append(word)
                    .append("\r\n");
        }
        out.write(command.toString().getBytes(UTF_8));
    }

    /** The next line that is not empty: a primary sends line breaks while it prepares a snapshot. */
    private String answer() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = in.read(); next != '\n' || line.isEmpty(); next = in.read()) {
            if (next < 0 || line.length() > MAX_LINE_BYTES) {
                throw new IOException(next < 0 ? "it closed the connection" : "it does not speak RESP");
            }
            if (next != '\r' && next != '\n') {
                line.append((char) next);
            }
        }
        if (line.charAt(0) == '-') {
            throw new IOException(line.substring(1));
        }
        return line.toString();
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
