package io.slotwright.operator.plugin;

import io.slotwright.operator.api.Bootstrap;
import io.slotwright.operator.api.BootstrapStatus;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code kubectl slotwright cutover}. */
@Command(
        name = "cutover",
        description = "Ends a live import once the source is quiet and lag is zero, and opens the cluster to writes.")
final class CutoverCommand extends ClusterCommand {
    @Mixin
    Waiting waiting = new Waiting();

    @Option(
            names = "--cancel",
            description = "Withdraw a cut-over that is still waiting, and keep following the source.")
    boolean cancel;

    @Override
    int run(Remote cluster) throws InterruptedException {
        Bootstrap bootstrap = cluster.spec().bootstrap;
        if (bootstrap == null || bootstrap.liveImport == null) {
            throw new PluginException(name + " has no spec.bootstrap.import");
        }
        BootstrapStatus before = cluster.status().bootstrap;
        if (cancel && before != null && before.phase().ended()) {
            throw new PluginException("the import has ended already");
        }
        cluster.patchSpec(Map.of("bootstrap", Map.of("import", Map.of("cutover", !cancel))));
        if (cancel) {
            say("the cut-over is withdrawn, unless it was just ending; see status");
            return 0;
        }
        say("cutting over from " + bootstrap.liveImport.address);
        if (waiting.follow(() -> progress(cluster))) {
            say(name + " has every write of the source, and takes writes now");
        }
        return 0;
    }

    private static Optional<String> progress(Remote cluster) {
        cluster.refresh();
        BootstrapStatus status = cluster.status().bootstrap;
        if (status == null || status.phase() == BootstrapStatus.Phase.Completed) {
            return cluster.isReady() ? Optional.empty() : Optional.of(cluster.operation());
        }
        if (status.phase().ended()) {
            throw new PluginException("the import did not finish: " + status.message());
        }
        return Optional.of(StatusPage.describe(status));
    }
}
