package io.slotwright.operator.plugin;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Parameters;

/** A command about one RedisCluster. */
abstract class ClusterCommand implements Callable<Integer> {
    @CommandLine.Spec
    CommandLine.Model.@Nullable CommandSpec command;

    @Parameters(index = "0", paramLabel = "NAME", description = "The RedisCluster.")
    String name = "";

    /** Returns the exit status. */
    abstract int run(Remote cluster) throws InterruptedException;

    @Override
    public Integer call() throws InterruptedException {
        List<String> flags =
                Plugin.kubectlFlags(requireNonNull(command).commandLine().getParseResult());
        return run(new Remote(new Kubectl(flags), name));
    }

    static void say(String text) {
        System.out.println(Terminal.safe(text));
    }
}
