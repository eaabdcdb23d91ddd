package io.slotwright.operator.cli;

import io.slotwright.operator.transfer.Survey;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How a transfer reaches the nodes of a cluster. */
final class NodeOptions {
    @Option(
            names = "--nodes",
            required = true,
            split = ",",
            paramLabel = "HOST:PORT",
            description = "Any nodes of the cluster; the others are found through them.")
    List<String> addresses = new ArrayList<>();

    @Option(names = "--user", paramLabel = "NAME", description = "The user (default: the file username, else default).")
    @Nullable
    String user;

    @Option(names = "--login", paramLabel = "DIR", description = "A folder with the file password.")
    @Nullable
    Path login;

    @Option(names = "--tls", paramLabel = "DIR", description = "A folder with ca.crt, and perhaps tls.crt and tls.key.")
    @Nullable
    Path tls;

    @Option(
            names = "--wait",
            paramLabel = "SECONDS",
            description =
                    "How long a backup or restore waits for every slot to have a primary (default: ${DEFAULT-VALUE}).")
    int waitSeconds = 60;

    Survey survey() throws IOException, GeneralSecurityException {
        return Access.survey(addresses, user, login, tls);
    }

    Duration patience() {
        return Duration.ofSeconds(waitSeconds);
    }
}
