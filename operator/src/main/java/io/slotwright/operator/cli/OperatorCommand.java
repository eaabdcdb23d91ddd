package io.slotwright.operator.cli;

import io.quarkus.picocli.runtime.annotations.TopCommand;
import io.quarkus.runtime.Quarkus;
import io.slotwright.operator.kubernetes.Installation;
import io.slotwright.operator.kubernetes.OperatorService;
import jakarta.enterprise.inject.spi.CDI;
import java.util.LinkedHashSet;
import java.util.Set;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code slotwright operator}, the entry point under Quarkus. */
@TopCommand
@Command(
        name = "operator",
        description = "Runs the operator against the Kubernetes of its pod, or of the current kubeconfig.",
        sortOptions = false)
public class OperatorCommand implements Runnable {
    @Option(
            names = "--namespaces",
            split = ",",
            paramLabel = "NAME",
            description = "The namespaces to watch (default: all).")
    Set<String> namespaces = new LinkedHashSet<>();

    @Option(
            names = "--node-image",
            paramLabel = "IMAGE",
            description = "The image of nodes whose spec names none (default: ${DEFAULT-VALUE}).")
    String nodeImage = "localhost/slotwright-node:dev";

    @Option(
            names = "--node-image-pull-policy",
            paramLabel = "POLICY",
            description = "The nodes' imagePullPolicy (default: ${DEFAULT-VALUE}).")
    String pullPolicy = "IfNotPresent";

    @Option(
            names = "--job-image",
            paramLabel = "IMAGE",
            description =
                    "The operator's own image, for the Jobs of backups, restores and imports (default: ${DEFAULT-VALUE}).")
    String jobImage = "localhost/slotwright-operator:dev";

    @Option(
            names = "--leader-election",
            description = "Act only while holding the Lease slotwright-operator in the operator's own namespace.")
    boolean leaderElection;

    @Override
    public void run() {
        CDI.current()
                .select(OperatorService.class)
                .get()
                .start(new Installation(Set.copyOf(namespaces), nodeImage, pullPolicy, jobImage, leaderElection));
        Quarkus.waitForExit();
    }
}
