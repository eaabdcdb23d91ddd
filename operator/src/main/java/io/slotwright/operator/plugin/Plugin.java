package io.slotwright.operator.plugin;

import io.slotwright.operator.cli.Slotwright;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import redis.clients.jedis.exceptions.JedisException;

/** {@code kubectl slotwright}. */
@Command(
        name = "kubectl slotwright",
        description = "Shows and operates RedisClusters. It takes kubectl's flags for the context and namespace.",
        mixinStandardHelpOptions = true,
        scope = CommandLine.ScopeType.INHERIT,
        sortOptions = false,
        version = "kubectl-slotwright " + Slotwright.VERSION,
        subcommands = {
            StatusCommand.class,
            CliCommand.class,
            FailoverCommand.class,
            RestartCommand.class,
            BackupCommand.class,
            CutoverCommand.class
        })
public final class Plugin {
    private static final List<List<String>> KUBECTL_FLAGS = List.of(
            List.of("-n", "--namespace"),
            List.of("--context"),
            List.of("--kubeconfig"),
            List.of("--cluster"),
            List.of("--user"),
            List.of("--as"),
            List.of("--as-group"),
            List.of("-s", "--server"),
            List.of("--request-timeout"));

    private Plugin() {}

    public static void main(String[] arguments) {
        // A port-forward would outlive us.
        Runtime.getRuntime()
                .addShutdownHook(
                        new Thread(() -> ProcessHandle.current().children().forEach(ProcessHandle::destroy)));
        CommandLine line =
                new CommandLine(new Plugin()).setExpandAtFiles(false).setExecutionExceptionHandler(Plugin::explain);
        line.getSubcommands().values().forEach(Plugin::addKubectlFlags);
        System.exit(line.execute(arguments));
    }

    private static void addKubectlFlags(CommandLine command) {
        for (List<String> names : KUBECTL_FLAGS) {
            command.getCommandSpec()
                    .addOption(CommandLine.Model.OptionSpec.builder(names.toArray(String[]::new))
                            .type(List.class)
                            .auxiliaryTypes(String.class)
                            .paramLabel("VALUE")
                            .description("As in kubectl.")
                            .build());
        }
    }

    /** The flags that were given for kubectl. */
    static List<String> kubectlFlags(CommandLine.ParseResult given) {
        return KUBECTL_FLAGS.stream()
                .map(List::getLast)
                .flatMap(name -> given.matchedOptionValue(name, List.<String>of()).stream()
                        .map(value -> name + "=" + value))
                .toList();
    }

    private static int explain(Exception failure, CommandLine command, CommandLine.ParseResult given) throws Exception {
        if (!(failure instanceof PluginException || failure instanceof JedisException)) {
            throw failure;
        }
        command.getErr().println("error: " + Terminal.safe(String.valueOf(failure.getMessage())));
        return 1;
    }
}
