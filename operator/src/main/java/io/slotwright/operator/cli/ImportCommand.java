package io.slotwright.operator.cli;

import io.slotwright.operator.transfer.Import;
import io.slotwright.operator.transfer.Outcome;
import io.slotwright.operator.transfer.Survey;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code slotwright import}. */
@Command(
        name = "import",
        description = "Copies a running Redis or Valkey into empty nodes that have ingest set to yes, until that is set"
                + " to cutover and nothing is left.",
        sortOptions = false)
final class ImportCommand extends TransferCommand {
    @Mixin
    NodeOptions nodes = new NodeOptions();

    @Option(names = "--source", required = true, paramLabel = "HOST:PORT", description = "Any node of the source.")
    String source = "";

    @Option(names = "--source-login", paramLabel = "DIR", description = "A folder with password, and perhaps username.")
    @Nullable
    Path login;

    @Option(names = "--source-tls", paramLabel = "DIR", description = "As --tls, for the source.")
    @Nullable
    Path tls;

    @Option(
            names = "--quiet-seconds",
            paramLabel = "SECONDS",
            description = "For how long the source must have had no write at the cut-over (default: ${DEFAULT-VALUE}).")
    int quietSeconds = 3;

    @Override
    Outcome transfer() throws IOException, GeneralSecurityException {
        Survey theirs = Access.survey(List.of(source), null, login, tls);
        return new Import(theirs, nodes.survey(), Duration.ofSeconds(quietSeconds), System.out::println)
                .run(Duration.ofSeconds(1));
    }
}
