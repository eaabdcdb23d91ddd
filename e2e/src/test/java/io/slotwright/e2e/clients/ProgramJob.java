package io.slotwright.e2e.clients;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A job in another language. It prints "round" for each round, and stops and checks when its input closes. */
final class ProgramJob implements Job {
    private final String name;
    private final Path log;
    private final Process process;

    ProgramJob(String interpreter, String script, Path libraries, Path folder, int port) throws IOException {
        name = script;
        log = folder.resolve(script + ".log");
        ProcessBuilder builder = new ProcessBuilder(
                        interpreter,
                        Programs.ROOT
                                .resolve("e2e/src/test/resources/clients")
                                .resolve(script)
                                .toString(),
                        "" + port)
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        builder.environment().put("PYTHONPATH", libraries.resolve("python").toString());
        builder.environment().put("NODE_PATH", libraries.resolve("node_modules").toString());
        process = builder.start();
    }

    /** The folder of the clients that are not Java's. The first call ever downloads them. */
    static Path libraries() {
        return Path.of(Programs.output(Programs.ROOT.resolve("e2e/tools/clients"))
                .lines()
                .toList()
                .getLast());
    }

    private Stream<String> output() {
        try {
            return Files.readString(log, ISO_8859_1).lines();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private String complaints() {
        return name + " printed: "
                + output().filter(line -> !line.equals("round")).collect(Collectors.joining("\n"));
    }

    @Override
    public long rounds() {
        assertThat(process.isAlive() || process.exitValue() == 0)
                .as(this::complaints)
                .isTrue();
        return output().filter("round"::equals).count();
    }

    @Override
    public void stop() {
        try {
            process.getOutputStream().close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    @Override
    public void check() {
        assertThat(process.onExit().orTimeout(5, TimeUnit.MINUTES).join().exitValue())
                .as(this::complaints)
                .isZero();
    }

    @Override
    public void close() {
        process.destroyForcibly();
    }

    @Override
    public String toString() {
        return name;
    }
}
