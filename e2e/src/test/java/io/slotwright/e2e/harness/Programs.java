package io.slotwright.e2e.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** Where the programs under test and the real Redis are, and a way to run one to its end. */
public final class Programs {
    /** What a finished program printed, on both streams, and its exit status. */
    public record Outcome(int status, String output) {}

    public static final Path ROOT = Path.of(System.getProperty("slotwright.root"));

    private static Path redisFolder;

    private Programs() {}

    /** One of target/dist/bin. */
    public static String ours(String name) {
        return ROOT.resolve("target/dist/bin").resolve(name).toString();
    }

    /** Such as redis-server or redis-cli. */
    public static synchronized String redis(String name) {
        if (redisFolder == null) {
            redisFolder = Path.of(
                    output(ROOT.resolve("e2e/tools/redis")).lines().toList().getLast());
        }
        return redisFolder.resolve(name).toString();
    }

    /** Fails the test unless the program succeeds. */
    public static String output(Object... command) {
        Outcome outcome = run(command);
        assertThat(outcome.status())
                .as("%s printed %s", List.of(command), outcome.output())
                .isZero();
        return outcome.output();
    }

    public static Outcome run(Object... command) {
        try {
            Process process = new ProcessBuilder(
                            Stream.of(command).map(Object::toString).toList())
                    .redirectErrorStream(true)
                    .start();
            var unused =
                    process.onExit().orTimeout(15, TimeUnit.MINUTES).exceptionally(late -> process.destroyForcibly());
            process.getOutputStream().close();
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            return new Outcome(process.onExit().join().exitValue(), output);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
