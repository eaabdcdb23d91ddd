package io.slotwright.e2e.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisConnectionException;
import redis.clients.jedis.exceptions.JedisDataException;

/** One of our nodes or a real redis-server, as a process on loopback with a folder and a port of its own. */
public final class ServerProcess implements AutoCloseable {
    /** Whose server it is. */
    public enum Kind {
        OURS,
        REDIS
    }

    /** A test's node lives for seconds, so the optimising compiler would only take cores from the test. */
    private static final String QUICK_START = "-XX:TieredStopAtLevel=1";

    private final Kind kind;
    private final Path folder;
    private final int port;
    private final List<String> arguments;
    private volatile Process process;

    /** Starts nothing. The arguments may begin with a config file. */
    public ServerProcess(Kind kind, Path parent, String... arguments) {
        this.kind = kind;
        this.arguments = List.of(arguments);
        port = Ports.next();
        folder = parent.resolve("server-" + port);
        Runtime.getRuntime().addShutdownHook(new Thread(this::kill));
    }

    public static ServerProcess ours(Path parent, String... arguments) {
        return new ServerProcess(Kind.OURS, parent, arguments).start();
    }

    public static ServerProcess redis(Path parent, String... arguments) {
        return new ServerProcess(Kind.REDIS, parent, arguments).start();
    }

    /** Also starts it again after it ended, on the same port and folder. */
    public ServerProcess start(String... moreFlags) {
        return launch(moreFlags).awaitServing();
    }

    /** Does not wait, so that several can start together. */
    public ServerProcess launch(String... moreFlags) {
        List<String> command = new ArrayList<>();
        command.add(kind == Kind.OURS ? Programs.ours("slotwright-node") : Programs.redis("redis-server"));
        command.addAll(arguments);
        command.addAll(List.of("--port", "" + port, "--bind", "127.0.0.1", "--dir", folder().toString()));
        command.addAll(List.of(moreFlags));
        ProcessBuilder builder = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(logFile().toFile()));
        builder.environment().put("SLOTWRIGHT_JAVA_OPTS", QUICK_START);
        try {
            process = builder.start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return this;
    }

    public ServerProcess awaitServing() {
        Eventually.eventually().until(this::hasLoaded);
        return this;
    }

    private boolean hasLoaded() {
        assertThat(process.isAlive()).as(() -> this + " ended: " + log()).isTrue();
        try (Jedis client = connect()) {
            client.ping();
            return true;
        } catch (JedisDataException refusal) {
            return !refusal.getMessage().startsWith("LOADING");
        } catch (JedisConnectionException notYet) {
            return false;
        }
    }

    public Jedis connect() {
        return new Jedis("127.0.0.1", port, 120_000);
    }

    /** One field of INFO, or null. */
    public String info(String field) {
        try (Jedis client = connect()) {
            return client.info()
                    .lines()
                    .filter(line -> line.startsWith(field + ":"))
                    .map(line -> line.substring(field.length() + 1))
                    .findFirst()
                    .orElse(null);
        }
    }

    public Kind kind() {
        return kind;
    }

    public int port() {
        return port;
    }

    public String address() {
        return "127.0.0.1:" + port;
    }

    public long pid() {
        return process.pid();
    }

    public Path folder() {
        try {
            return Files.createDirectories(folder);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Path logFile() {
        return folder.resolveSibling(folder.getFileName() + ".log");
    }

    public String log() {
        try {
            return Files.readString(logFile(), ISO_8859_1);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Such as STOP or CONT. */
    public void signal(String name) {
        Programs.output("sh", "-c", "kill -s " + name + " " + pid());
    }

    /** Sends SIGTERM, and returns the exit status. */
    public int terminate() {
        process.destroy();
        return awaitExit();
    }

    public int awaitExit() {
        return process.onExit().orTimeout(2, TimeUnit.MINUTES).join().exitValue();
    }

    /** As kill -9. */
    public void kill() {
        if (process != null) {
            process.destroyForcibly().onExit().join();
        }
    }

    @Override
    public void close() {
        kill();
    }

    @Override
    public String toString() {
        return kind + " server at " + address();
    }
}
