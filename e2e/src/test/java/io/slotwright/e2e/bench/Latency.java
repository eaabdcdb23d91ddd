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
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;

/** The 99.9th percentile at a fixed rate. A request's time counts from when it was due, so a stall hides nothing. */
record Latency(Bench bench) {
    private static final int CONNECTIONS = 8;
    private static final int WARM_UP_RUNS = 4;
    private static final int ROUNDS = 7;
    private static final int PEAK_REQUESTS = 150_000;
    private static final long RUN_NANOS = TimeUnit.SECONDS.toNanos(3);

    void measure() {
        bench.withServers(bench.withPeers(bench.ours), List.of(), subjects -> {
            subjects.forEach(subject -> Load.fill(subject, Bench.MILLION));
            double peak = subjects.stream()
                    .filter(subject -> !subject.contender.ours())
                    .mapToDouble(peer -> PEAK_REQUESTS
                            / Stopwatch.seconds(() -> Load.run(peer, Bench.MILLION, 1, PEAK_REQUESTS, Load.SET)))
                    .max()
                    .orElseThrow();
            long gapNanos = Math.round(2e9 / peak);
            for (boolean saving : new boolean[] {false, true}) {
                // Without a pipeline other code is hot than in the fill, and the compiler shares the server's core.
                for (int warmUp = 0; warmUp < (saving ? 1 : WARM_UP_RUNS); warmUp++) {
                    subjects.forEach(subject -> millisAtRate(subject, gapNanos, saving));
                }
                String work = "p99.9 at " + Math.round(peak / 2000) + "k SET/s" + (saving ? " during a snapshot" : "")
                        + " (ms)";
                bench.report.compare(
                        work,
                        Report.Better.LOWER,
                        1,
                        Bench.inTurn(ROUNDS, subjects, subject -> millisAtRate(subject, gapNanos, saving)));
            }
        });
    }

    private static double millisAtRate(Subject subject, long gapNanos, boolean saving) {
        List<Line> lines =
                Stream.generate(() -> new Line(subject.port)).limit(CONNECTIONS).toList();
        lines.forEach(Line::awaitAccepted);
        Histogram nanos = new Histogram(3);
        Random random = new Random(1);
        long start = System.nanoTime();
        long total = RUN_NANOS / gapNanos;
        for (long sent = 0; nanos.getTotalCount() < total; ) {
            long due = start + sent * gapNanos;
            if (sent < total && due <= System.nanoTime()) {
                boolean save = saving && sent == total / 10;
                lines.get((int) (sent++ % CONNECTIONS))
                        .send(
                                save
                                        ? List.of("BGSAVE")
                                        : List.of("SET", Load.key(random.nextInt(Bench.MILLION)), Load.VALUE),
                                due);
            }
            lines.forEach(line -> line.receive(nanos));
        }
        lines.forEach(Line::close);
        Stopwatch.until(() -> subject.reports("persistence", "rdb_bgsave_in_progress:0"));
        return (double) nanos.getValueAtPercentile(99.9) / 1e6;
    }

    /** A connection whose every reply is one line. */
    private static final class Line {
        private final SocketChannel socket;
        private final Queue<Long> dueTimes = new ArrayDeque<>();
        private final ByteBuffer input = ByteBuffer.allocateDirect(16 * 1024);

        Line(int port) {
            try {
                socket = SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
                socket.setOption(StandardSocketOptions.TCP_NODELAY, true).configureBlocking(false);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        /** The kernel completes a connection before the server has taken it, and that wait is no request's. */
        void awaitAccepted() {
            Histogram ignored = new Histogram(1);
            send(List.of("PING"), System.nanoTime());
            while (!dueTimes.isEmpty()) {
                receive(ignored);
            }
        }

        void send(List<String> words, long due) {
            StringBuilder request = new StringBuilder(128);
            Load.encode(words, request);
            ByteBuffer bytes = ByteBuffer.wrap(request.toString().getBytes(ISO_8859_1));
            dueTimes.add(due);
            try {
                while (bytes.hasRemaining()) {
                    socket.write(bytes);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        void receive(Histogram nanos) {
            try {
                int count = dueTimes.isEmpty() ? 0 : socket.read(input.clear());
                if (count < 0) {
                    throw new EOFException("the server closed the connection");
                }
                for (int at = 0; at < count; at++) {
                    if (input.get(at) == '\n') {
                        nanos.recordValue(System.nanoTime() - dueTimes.remove());
                    }
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        void close() {
            try {
                socket.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }
}
