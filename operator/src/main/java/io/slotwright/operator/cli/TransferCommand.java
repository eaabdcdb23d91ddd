package io.slotwright.operator.cli;

import io.slotwright.operator.transfer.Outcome;
import io.slotwright.operator.transfer.TransferException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the commands that Jobs run have in common: they print their progress, and end with an outcome. */
abstract class TransferCommand implements Callable<Integer> {
    @Option(
            names = "--outcome-file",
            paramLabel = "FILE",
            description = "Also write how it ended to this file, as JSON.")
    @Nullable
    Path outcomeFile;

    abstract Outcome transfer() throws IOException, GeneralSecurityException;

    @Override
    public Integer call() throws IOException {
        Outcome outcome;
        try {
            outcome = transfer();
        } catch (TransferException | GeneralSecurityException | IllegalArgumentException e) {
            outcome = Outcome.of(Outcome.Kind.FAILED, String.valueOf(e.getMessage()));
        } catch (IOException e) {
            outcome = Outcome.of(Outcome.Kind.FAILED, "cannot read " + e.getMessage());
        }
        if (outcomeFile != null) {
            Files.writeString(outcomeFile, outcome.toJson());
        }
        if (outcome.kind() == Outcome.Kind.FAILED) {
            System.err.println("slotwright: " + outcome.message());
            return 1;
        }
        System.out.println(outcome.message());
        return 0;
    }

    /** Asks for the progress once a second while the work runs, and prints it when it has changed. */
    static Outcome watching(Supplier<String> progress, Supplier<Outcome> work) {
        AtomicReference<String> said = new AtomicReference<>("");
        try (ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor()) {
            Runnable print = () -> {
                String line = progress.get();
                if (!line.equals(said.getAndSet(line))) {
                    System.out.println(line);
                }
            };
            var unused = timer.scheduleWithFixedDelay(print, 1, 1, TimeUnit.SECONDS);
            return work.get();
        }
    }
}
