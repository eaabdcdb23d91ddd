package io.slotwright.operator.plugin;

import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code kubectl slotwright restart}. */
@Command(name = "restart", description = "Restarts the nodes one at a time, handing each primary over first.")
final class RestartCommand extends ClusterCommand {
    @Mixin
    Waiting waiting = new Waiting();

    @Override
    int run(Remote cluster) throws InterruptedException {
        if (cluster.spec().paused || cluster.spec().hibernated) {
            throw new PluginException(name + " is " + (cluster.spec().paused ? "paused" : "hibernated"));
        }
        cluster.patchSpec(Map.of("restartedAt", Instant.now().toString()));
        say("restarting " + name);
        if (waiting.follow(() -> {
            cluster.refresh();
            return cluster.isReady() ? Optional.empty() : Optional.of(cluster.operation());
        })) {
            say(name + " has restarted, and is Ready");
        }
        return 0;
    }
}
