package io.slotwright.operator.cli;

import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.local.LocalCluster;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code slotwright local}. */
@Command(
        name = "local",
        description = "Runs a RedisCluster as processes on loopback, and follows edits to its file. Ctrl-C stops it.",
        sortOptions = false)
final class LocalCommand implements Callable<Integer> {
    @Option(
            names = {"-f", "--file"},
            required = true,
            paramLabel = "FILE",
            description = "The RedisCluster manifest.")
    Path file = Path.of("");

    @Option(names = "--port", paramLabel = "PORT", description = "The first node's port (default: ${DEFAULT-VALUE}).")
    int port = 7000;

    @Option(
            names = "--dir",
            paramLabel = "DIR",
            description = "Where nodes keep files and logs (default: ./slotwright-data with persistence, else a"
                    + " temporary folder).")
    @Nullable
    Path dir;

    @Option(
            names = "--node-program",
            paramLabel = "PATH",
            description = "The server to run (default: the slotwright-node beside this program).")
    Path program = Path.of(System.getProperty("slotwright.bin", "."), "slotwright-node");

    @Override
    public Integer call() throws InterruptedException {
        try {
            PrintWriter out = new PrintWriter(System.out, false, Charset.defaultCharset());
            new LocalCluster(file, out).run(program.toAbsolutePath(), port, dir);
        } catch (InvalidSpecException e) {
            System.err.println("slotwright: " + file + ": " + e.getMessage());
        } catch (IOException | UncheckedIOException e) {
            System.err.println("slotwright: " + e.getMessage());
        }
        return 1;
    }
}
