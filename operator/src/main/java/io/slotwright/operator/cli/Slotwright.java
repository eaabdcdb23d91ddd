package io.slotwright.operator.cli;

import picocli.CommandLine;
import picocli.CommandLine.Command;

/**
 * The {@code slotwright} program, without Quarkus. The launcher starts Quarkus only to run the operator itself, so the
 * other commands start quickly and never read a kubeconfig.
 */
@Command(
        name = "slotwright",
        description = "Runs Redis-compatible clusters, on Kubernetes or on this machine.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        version = "slotwright " + Slotwright.VERSION,
        subcommands = {
            LocalCommand.class,
            OperatorCommand.class,
            BackupCommand.class,
            DeleteBackupCommand.class,
            RestoreCommand.class,
            ImportCommand.class
        })
public final class Slotwright {
    public static final String VERSION = "0.1.0";

    private Slotwright() {}

    public static void main(String[] arguments) {
        System.exit(new CommandLine(new Slotwright()).execute(arguments));
    }
}
