package io.slotwright.node.link;

import io.slotwright.node.base.Log;
import io.slotwright.node.resp.RespWriter;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.Objects;
import javax.net.ssl.SSLSocket;

/** One connection to another server. One thread reads it; any may write a command or close it. */
public final class PeerSocket implements AutoCloseable {
    private static final int MAX_LINE_BYTES = 16 * 1024;

    /** What a connected socket is wrapped in, such as TLS. */
    @FunctionalInterface
    public interface Layer {
        Socket over(Socket plain) throws IOException;
    }

    private final Socket plain = new Socket(Proxy.NO_PROXY);
    private InputStream input = InputStream.nullInputStream();
    private OutputStream output = OutputStream.nullOutputStream();
    private volatile boolean tls;
    private volatile int timeoutMs;
    private volatile long writeDeadlineMs = Long.MAX_VALUE;

    public void connect(String host, int port, long newTimeoutMs, Layer layer) throws IOException {
        setTimeout(newTimeoutMs);
        plain.connect(new InetSocketAddress(host, port), timeoutMs);
        plain.setTcpNoDelay(true);
        plain.setKeepAlive(true);
        Socket socket = layer.over(plain);
        tls = socket instanceof SSLSocket;
        input = new BufferedInputStream(socket.getInputStream());
        synchronized (this) {
            output = socket.getOutputStream();
        }
    }

    /** How long one read may take, and one write if {@link #closeIfStuck} is called. */
    public void setTimeout(long newTimeoutMs) throws IOException {
        timeoutMs = Math.clamp(newTimeoutMs, 1, Integer.MAX_VALUE);
        plain.setSoTimeout(timeoutMs);
    }

    public InputStream input() {
        return input;
    }

    public synchronized void write(byte[] bytes, int length) throws IOException {
        writeDeadlineMs = System.currentTimeMillis() + timeoutMs;
        try {
            output.write(bytes, 0, length);
        } finally {
            writeDeadlineMs = Long.MAX_VALUE;
        }
    }

    public void send(Object... words) throws IOException {
        byte[] command = RespWriter.encodeCommand(words);
        write(command, command.length);
    }

    /** Sends a command whose reply is one line or one short bulk string. The result begins with its type's sign. */
    public String call(Object... words) throws IOException {
        send(words);
        String line = readLine();
        return line.startsWith("$") && !line.equals("$-1") ? "$" + readLine() : line;
    }

    /** The next line that is not empty: a primary sends line breaks to show that it is alive. */
    public String readLine() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int next = input.read(); next != '\n' || line.isEmpty(); next = input.read()) {
            if (next < 0) {
                throw new EOFException("the other side closed the connection");
            }
            if (line.length() == MAX_LINE_BYTES) {
                throw new IOException("a reply is longer than " + MAX_LINE_BYTES + " bytes");
            }
            if (next != '\r' && next != '\n') {
                line.append((char) next);
            }
        }
        return line.toString();
    }

    /** A socket's writes have no timeout of their own, so another thread has to end one that is overdue. */
    public void closeIfStuck(long nowMs) {
        if (nowMs > writeDeadlineMs) {
            close();
        }
    }

    public boolean isTls() {
        return tls;
    }

    public boolean isClosed() {
        return plain.isClosed();
    }

    public SocketAddress remoteAddress() {
        return Objects.requireNonNullElseGet(plain.getRemoteSocketAddress(), () -> new InetSocketAddress(0));
    }

    public SocketAddress localAddress() {
        return Objects.requireNonNullElseGet(plain.getLocalSocketAddress(), () -> new InetSocketAddress(0));
    }

    /** Does not block, and makes whoever is connecting, reading or writing fail. */
    @Override
    public void close() {
        try {
            plain.close();
        } catch (IOException failure) {
            Log.verbose("Closing a connection failed: " + failure.getMessage());
        }
    }
}
