package io.slotwright.node.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A redis-server process, to ask what Redis does. */
public final class RealRedis implements AutoCloseable {
    private final int port = Ports.next();
    private final Process process;

    private RealRedis(Path folder, String... flags) throws IOException {
        List<String> command = new ArrayList<>(List.of(program("redis-server").toString(), "--port", "" + port));
        command.addAll(List.of("--bind", "127.0.0.1", "--save", "", "--dir", folder.toString()));
        command.addAll(List.of(flags));
        process = new ProcessBuilder(command)
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("redis.log").toFile())
                .start();
        Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
        Eventually.eventually().ignoreException(UncheckedIOException.class).until(this::hasLoaded);
    }

    public static RealRedis start(Path folder, String... flags) {
        try {
            return new RealRedis(folder, flags);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static Path program(String name) throws IOException {
        Path tool = Path.of(System.getProperty("slotwright.root"), "e2e", "tools", "redis");
        Process finder = new ProcessBuilder(tool.toString()).start();
        return Path.of(new String(finder.getInputStream().readAllBytes(), UTF_8).strip(), name);
    }

    private boolean hasLoaded() {
        assertThat(process.isAlive()).as("redis-server runs").isTrue();
        try (Wire client = connect()) {
            return !(client.call("PING") instanceof Wire.Failure failure
                    && failure.text().startsWith("LOADING"));
        }
    }

    public int port() {
        return port;
    }

    public Wire connect() {
        return new Wire(port);
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }
}
