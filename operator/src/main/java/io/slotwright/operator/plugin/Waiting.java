package io.slotwright.operator.plugin;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** Follows something that the operator does, and prints each new word of its progress. */
final class Waiting {
    private static final Duration POLL = Duration.ofSeconds(1);

    @Option(names = "--no-wait", description = "Return as soon as it has been asked for.")
    boolean skipped;

    @Option(names = "--timeout", paramLabel = "SECONDS", description = "Stop waiting after so long (default: never).")
    long timeoutSeconds;

    /** The progress is empty once it is done. Tells whether that was waited for. */
    boolean follow(Supplier<Optional<String>> progress) throws InterruptedException {
        if (skipped) {
            return false;
        }
        long started = System.nanoTime();
        String said = "";
        for (Optional<String> now = progress.get(); now.isPresent(); now = progress.get()) {
            if (!now.get().equals(said)) {
                said = now.get();
                ClusterCommand.say("  " + said);
            }
            if (timeoutSeconds > 0
                    && Duration.ofNanos(System.nanoTime() - started).toSeconds() >= timeoutSeconds) {
                throw new PluginException("not done after " + timeoutSeconds + " s; the operator goes on with it");
            }
            Thread.sleep(POLL);
        }
        return true;
    }
}
