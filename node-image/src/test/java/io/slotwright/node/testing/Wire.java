package io.slotwright.node.testing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;

/**
 * A RESP client that hides nothing. Strings are Latin-1, one char per byte. Replies come as String, Long, Double,
 * Boolean, null, List, Map, Set, {@link Failure} and {@link Push}.
 */
public final class Wire implements AutoCloseable {
    /** An error reply. */
    public record Failure(String text) {}

    /** A RESP3 push. */
    public record Push(List<Object> items) {}

    private final Socket socket;
    private final InputStream input;

    public Wire(int port) {
        this(connect(port));
    }

    public Wire(Socket socket) {
        this.socket = socket;
        try {
            socket.setSoTimeout(120_000);
            socket.setTcpNoDelay(true);
            input = new BufferedInputStream(socket.getInputStream());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static Socket connect(int port) {
        try {
            return new Socket(InetAddress.getLoopbackAddress(), port);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The reply, which may be a {@link Failure}. */
    public Object call(Object... words) {
        send(words);
        return read();
    }

    /** As {@link #call}, but an error reply fails the test. */
    public Object must(Object... words) {
        Object reply = call(words);
        if (reply instanceof Failure failure) {
            throw new AssertionError(words[0] + " failed: " + failure.text());
        }
        return reply;
    }

    public String text(Object... words) {
        return (String) must(words);
    }

    public long number(Object... words) {
        return (Long) must(words);
    }

    public List<Object> list(Object... words) {
        return new ArrayList<>((Collection<?>) must(words));
    }

    /** The text of the error that the command must fail with. */
    public String error(Object... words) {
        Object reply = call(words);
        if (reply instanceof Failure failure) {
            return failure.text();
        }
        throw new AssertionError(words[0] + " did not fail, but answered " + reply);
    }

    /** One field of INFO, or null. */
    public String info(String field) {
        return text("INFO", "everything")
                .lines()
                .filter(line -> line.startsWith(field + ":"))
                .map(line -> line.substring(field.length() + 1))
                .findFirst()
                .orElse(null);
    }

    public void send(Object... words) {
        sendRaw(encode(words));
    }

    public static String encode(Object... words) {
        StringBuilder request = new StringBuilder("*" + words.length + "\r\n");
        for (Object word : words) {
            String text = word instanceof byte[] bytes ? new String(bytes, ISO_8859_1) : word.toString();
            request.append('$')
                    .append(text.length())
                    .append("\r\n")
                    .append(text)
                    .append("\r\n");
        }
        return request.toString();
    }

    public void sendRaw(String bytes) {
        try {
            socket.getOutputStream().write(bytes.getBytes(ISO_8859_1));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Sends no more, as nc does at the end of its input. */
    public void stopSending() {
        try {
            socket.shutdownOutput();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public Object read() {
        try {
            return parse();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Waits until the server closes the connection, and returns what it sent before. */
    public String readUntilClosed() {
        ByteArrayOutputStream rest = new ByteArrayOutputStream();
        try {
            input.transferTo(rest);
        } catch (SocketException reset) {
            // Closing with unread input resets the connection.
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return rest.toString(ISO_8859_1);
    }

    private Object parse() throws IOException {
        String line = readLine();
        String rest = line.substring(1);
        return switch (line.charAt(0)) {
            case '+', '(' -> rest;
            case '-' -> new Failure(rest);
            case ':' -> Long.parseLong(rest);
            case ',' -> Double.parseDouble(rest.replace("inf", "Infinity").replace("nan", "NaN"));
            case '#' -> rest.equals("t");
            case '_' -> null;
            case '$' -> rest.equals("-1") ? null : readBulk(rest);
            case '=' -> readBulk(rest).substring("txt:".length());
            case '*' -> rest.equals("-1") ? null : readItems(Integer.parseInt(rest));
            case '~' -> new LinkedHashSet<>(readItems(Integer.parseInt(rest)));
            case '>' -> new Push(readItems(Integer.parseInt(rest)));
            case '%' -> readMap(Integer.parseInt(rest));
            case '|' -> {
                readMap(Integer.parseInt(rest));
                yield parse();
            }
            default -> throw new IOException("not RESP: " + line);
        };
    }

    private List<Object> readItems(int count) throws IOException {
        List<Object> items = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            items.add(parse());
        }
        return items;
    }

    private Map<Object, Object> readMap(int count) throws IOException {
        Map<Object, Object> map = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            map.put(parse(), parse());
        }
        return map;
    }

    private String readBulk(String length) throws IOException {
        String text = new String(input.readNBytes(Integer.parseInt(length)), ISO_8859_1);
        if (!readLine().isEmpty()) {
            throw new IOException("a bulk string is longer than it says");
        }
        return text;
    }

    private String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = input.read(); next != '\n'; next = input.read()) {
            if (next < 0) {
                throw new EOFException("the server closed the connection");
            }
            line.append((char) next);
        }
        return line.substring(0, line.length() - 1);
    }

    @Override
    public void close() {
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
