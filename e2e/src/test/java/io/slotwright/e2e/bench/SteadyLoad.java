package io.slotwright.e2e.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.EOFException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/**
 * One run of SETs at a fixed rate. A request's time counts from when it was due, so a stall hides nothing. Nothing is
 * allocated while it runs, since a pause of this process would count against the server.
 */
final class SteadyLoad {
    private static final int CONNECTIONS = 8;
    private static final long RUN_NANOS = TimeUnit.SECONDS.toNanos(3);
    private static final long NEVER = -1;

    private final SocketChannel[] sockets = new SocketChannel[CONNECTIONS];

    /** Requests take the connections in turn. For each connection, this is the number of the next to be answered. */
    private final long[] awaited = new long[CONNECTIONS];

    private final ByteBuffer set = encode("SET", Load.key(0), Load.VALUE);
    private final ByteBuffer save = encode("BGSAVE");
    private final int keyEnd = ISO_8859_1.decode(set.duplicate()).toString().indexOf(Load.key(0))
            + Load.key(0).length();
    private final ByteBuffer input = ByteBuffer.allocateDirect(16 * 1024);
    private final Histogram nanos = new Histogram(TimeUnit.MINUTES.toNanos(10), 3);
    private final SplittableRandom random = new SplittableRandom(1);
    private final long gapNanos;
    private final long total;
    private final long saveAt;
    private long startNanos;
    private long sent;

    private SteadyLoad(long gapNanos, boolean saving) {
        this.gapNanos = gapNanos;
        total = RUN_NANOS / gapNanos;
        saveAt = saving ? total / 10 : NEVER;
    }

    /** With {@code saving}, one early request is a BGSAVE. */
    static Histogram run(int port, long gapNanos, boolean saving) {
        SteadyLoad load = new SteadyLoad(gapNanos, saving);
        try {
            load.connect(port);
            load.sendAll();
            for (SocketChannel socket : load.sockets) {
                socket.close();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return load.nanos;
    }

    private void connect(int port) throws IOException {
        for (int line = 0; line < CONNECTIONS; line++) {
            sockets[line] = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            sockets[line].setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
            awaited[line] = line;
            // The kernel completes a connection before the server has taken it, and that wait is no request's.
            write(line, encode("PING"));
            while (readReplies(line) == 0) {
                Thread.onSpinWait();
            }
        }
    }

    private void sendAll() throws IOException {
        startNanos = System.nanoTime();
        while (nanos.getTotalCount() < total) {
            step();
        }
    }

    private void step() throws IOException {
        long nowNanos = System.nanoTime();
        // Looking for replies after each request would keep this process from catching up after a stall.
        for (long last = Math.min(total, sent + CONNECTIONS); sent < last && dueNanos(sent) <= nowNanos; sent++) {
            write((int) (sent % CONNECTIONS), sent == saveAt ? save : randomSet());
        }
        for (int line = 0; line < CONNECTIONS; line++) {
            for (int replies = awaited[line] < sent ? readReplies(line) : 0; replies > 0; replies--) {
                nanos.recordValue(System.nanoTime() - dueNanos(awaited[line]));
                awaited[line] += CONNECTIONS;
            }
        }
    }

    private long dueNanos(long request) {
        return startNanos + request * gapNanos;
    }

    private ByteBuffer randomSet() {
        int key = random.nextInt(Bench.MILLION);
        for (int digit = 1; digit <= Load.RANDOM.length(); digit++, key /= 10) {
            set.put(keyEnd - digit, (byte) ('0' + key % 10));
        }
        return set.rewind();
    }

    private void write(int line, ByteBuffer request) throws IOException {
        while (request.hasRemaining()) {
            sockets[line].write(request);
        }
    }

    /** Every reply is one line, and only an error has a dash. */
    private int readReplies(int line) throws IOException {
        int count = sockets[line].read(input.clear());
        if (count < 0) {
            throw new EOFException("the server closed the connection");
        }
        int replies = 0;
        for (int at = 0; at < count; at++) {
            if (input.get(at) == '-') {
                throw new IOException("the server answered " + ISO_8859_1.decode(input.slice(at, count - at)));
            }
            replies += input.get(at) == '\n' ? 1 : 0;
        }
        return replies;
    }

    private static ByteBuffer encode(String... words) {
        StringBuilder text = new StringBuilder();
        Load.encode(List.of(words), text);
        return ByteBuffer.allocateDirect(text.length())
                .put(text.toString().getBytes(ISO_8859_1))
                .flip();
    }
}
