package io.slotwright.e2e.local;

import static io.slotwright.e2e.harness.Eventually.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.slotwright.e2e.harness.Ports;
import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;

/** One run of {@code slotwright local}, as the person at its terminal sees it. */
final class LocalRun implements AutoCloseable {
    /** A line of the table that is printed once the cluster is ready. */
    record Node(String name, HostAndPort address, String role, int slots) {
        Jedis connect() {
            return new Jedis(address.getHost(), address.getPort(), 120_000);
        }
    }

    private static final Pattern NODE = Pattern.compile("(?m)^  (\\S+) +(\\S+)  (\\w+)(?:, (\\d+) slots)?");

    final int port = Ports.block(20);
    private final Path folder;
    private final String program;
    private Process process;
    private int seen;

    LocalRun(Path folder) {
        this(folder, Programs.ours("slotwright"));
    }

    LocalRun(Path folder, String program) {
        this.folder = folder;
        this.program = program;
    }

    /** The spec is the inside of a YAML flow map. */
    LocalRun edit(String spec) throws IOException {
        Files.writeString(
                folder.resolve("cache.yaml"),
                "apiVersion: slotwright.io/v1\nkind: RedisCluster\nmetadata: {name: cache}\nspec: {" + spec + "}\n");
        return this;
    }

    LocalRun start() throws IOException {
        ProcessBuilder builder = new ProcessBuilder(
                        program, "local", "-f", "cache.yaml", "--port", "" + port, "--dir", "data")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("terminal").toFile());
        builder.environment().put("SLOTWRIGHT_JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        process = builder.start();
        seen = 0;
        return this;
    }

    String output() throws IOException {
        return Files.readString(folder.resolve("terminal"));
    }

    /** Returns what was printed since the last wait, up to and with these words. */
    String await(String words) throws IOException {
        eventually().atMost(Duration.ofMinutes(5)).untilAsserted(() -> {
            boolean alive = process.isAlive();
            if (!alive && !output().substring(seen).contains(words)) {
                throw new IllegalStateException("it ended:\n" + output());
            }
            assertThat(output().substring(seen)).contains(words);
        });
        int from = seen;
        seen = output().indexOf(words, from) + words.length();
        return output().substring(from, seen);
    }

    /** Waits for the table that follows the latest edit. */
    List<Node> awaitEdit() throws IOException {
        await("Following the edit");
        return awaitReady();
    }

    List<Node> awaitReady() throws IOException {
        await("Ready: cache has");
        return NODE.matcher(await("Ctrl-C stops every node"))
                .results()
                .map(line -> new Node(
                        line.group(1),
                        HostAndPort.from(line.group(2)),
                        line.group(3),
                        line.group(4) == null ? 0 : Integer.parseInt(line.group(4))))
                .toList();
    }

    HostAndPort address() {
        return new HostAndPort("127.0.0.1", port);
    }

    List<ProcessHandle> nodeProcesses() {
        return process.children().toList();
    }

    /** As kill -9. */
    void kill(Node node) {
        String pid;
        try (Jedis jedis = node.connect()) {
            pid = jedis.info("server").replaceAll("(?s).*process_id:(\\d+).*", "$1");
        }
        ProcessHandle victim = nodeProcesses().stream()
                .filter(each -> each.pid() == Long.parseLong(pid))
                .findFirst()
                .orElseThrow();
        victim.destroyForcibly();
    }

    /** SIGTERM, which the JVM treats as it does Ctrl-C. A background job ignores SIGINT itself. */
    void interrupt() {
        process.destroy();
        awaitExit();
    }

    int awaitExit() {
        return process.onExit().orTimeout(3, TimeUnit.MINUTES).join().exitValue();
    }

    @Override
    public void close() {
        if (process != null && process.isAlive()) {
            interrupt();
        }
    }
}
