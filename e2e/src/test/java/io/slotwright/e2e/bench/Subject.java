package io.slotwright.e2e.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Ports;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisException;

/** A contender's running process, held to one core, and what the kernel says it uses. */
final class Subject implements AutoCloseable {
    static final String SERVER_CORE = "0";
    static final String LOAD_CORE = "1";
    static final String BOTH_CORES = SERVER_CORE + "," + LOAD_CORE;

    final Contender contender;
    final int port = Ports.next();
    final Path folder;

    private final List<String> command = new ArrayList<>();
    private Process process;

    Subject(Contender contender, Path scratch, String cores, String... flags) {
        this.contender = contender;
        folder = scratch.resolve("server-" + port);
        command.addAll(List.of("taskset", "-c", cores));
        command.addAll(contender.command());
        command.addAll(List.of("--port", "" + port, "--bind", "127.0.0.1", "--save", "", "--dir", folder.toString()));
        command.addAll(List.of("--repl-diskless-sync-delay", "0"));
        command.addAll(List.of(flags));
        Runtime.getRuntime().addShutdownHook(new Thread(this::close));
    }

    static Subject started(Contender contender, Path scratch, String... flags) {
        Subject subject = new Subject(contender, scratch, SERVER_CORE, flags);
        subject.start();
        return subject;
    }

    /** Returns the seconds until it answers PING with its data loaded. */
    double start() {
        return Stopwatch.seconds(() -> {
            try {
                Files.createDirectories(folder);
                process = new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(folder.resolve("log").toFile())
                        .start();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            Stopwatch.until(this::answers);
        });
    }

    String address() {
        return "127.0.0.1:" + port;
    }

    private boolean answers() {
        assertThat(process.isAlive())
                .as("%s runs; see %s", contender.name(), folder)
                .isTrue();
        try {
            return call(Jedis::ping).equals("PONG");
        } catch (JedisException notYet) {
            return false;
        }
    }

    <T> T call(Function<Jedis, T> commands) {
        try (Jedis client = new Jedis("127.0.0.1", port, 120_000)) {
            return commands.apply(client);
        }
    }

    boolean reports(String infoSection, String line) {
        return call(client -> client.info(infoSection)).contains(line);
    }

    /** Of every thread, so the collector and the compiler count too. */
    double cpuSeconds() {
        return CpuClock.secondsOf(process.pid());
    }

    double residentMegabytes() {
        return megabytes(proc(process.pid(), "status"), "VmRSS:");
    }

    /** With the pages that a forked child no longer shares. */
    double residentMegabytesWithChildren() {
        return residentMegabytes()
                + process.children()
                        .mapToDouble(child -> megabytes(proc(child.pid(), "smaps_rollup"), "Private_Dirty:"))
                        .sum();
    }

    private static double megabytes(String text, String label) {
        return text.lines()
                .filter(line -> line.startsWith(label))
                .mapToDouble(line -> Double.parseDouble(line.replaceAll("\\D", "")) / 1024)
                .sum();
    }

    /** Empty once the process is gone. */
    private static String proc(long pid, String file) {
        try {
            return Files.readString(Path.of("/proc", "" + pid, file), ISO_8859_1);
        } catch (IOException gone) {
            return "";
        }
    }

    @Override
    public void close() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }
}
