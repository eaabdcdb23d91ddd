package io.slotwright.operator.plugin;

import io.fabric8.kubernetes.api.model.Cluster;
import io.slotwright.operator.kubernetes.Names;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code kubectl slotwright failover}. */
@Command(name = "failover", description = "Hands a shard over to one of its followers, losing no write.")
final class FailoverCommand extends ClusterCommand {
    private static final Duration HANDOVER_TIMEOUT = Duration.ofSeconds(5);
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    @Option(names = "--shard", paramLabel = "N", description = "The shard, if there are several.")
    @Nullable
    Integer shard;

    @Option(
            names = "--to",
            paramLabel = "POD",
            description = "The new primary (default: the follower with the least lag).")
    @Nullable
    String to;

    @Override
    int run(Remote cluster) {
        List<Remote.Pod> pods = cluster.pods();
        int index = shardIndex(cluster, pods);
        List<Sighting> members = Remote.forEach(
                pods.stream().filter(pod -> pod.shard() == index).toList(), pod -> Sighting.of(cluster, pod));
        if (members.isEmpty() || index < 0) {
            throw new PluginException(name + " has no shard " + index);
        }
        Sighting leader = members.stream()
                .filter(Sighting::primary)
                .findFirst()
                .orElseThrow(() -> new PluginException("no primary of shard " + index + " answers"
                        + members.stream()
                                .flatMap(each -> Stream.ofNullable(each.error()))
                                .findFirst()
                                .map(why -> ": " + why)
                                .orElse("")));
        if (leader.pod().name().equals(to)) {
            say(to + " is the primary of shard " + index + " already");
            return 0;
        }
        Remote.Pod heir = members.stream()
                .filter(each -> each.vitals().linkUp()
                        && (to == null || each.pod().name().equals(to)))
                .max(Comparator.comparingLong(each -> each.vitals().offset()))
                .orElseThrow(() -> new PluginException(
                        to == null
                                ? "shard " + index + " has no follower in sync"
                                : to + " is no follower of shard " + index + " that is in sync"))
                .pod();
        say(leader.pod().name() + " hands shard " + index + " over to " + heir.name());
        begin(cluster, pods, leader.pod(), heir);
        awaitLead(cluster, heir);
        say(heir.name() + " is the primary");
        return 0;
    }

    private int shardIndex(Remote cluster, List<Remote.Pod> pods) {
        if (shard != null) {
            return shard;
        }
        if (to != null) {
            return cluster.pod(pods, to).shard();
        }
        if (cluster.spec().replicas > 1) {
            throw new PluginException(name + " has " + cluster.spec().replicas + " shards; give --shard or --to");
        }
        return 0;
    }

    private void begin(Remote cluster, List<Remote.Pod> pods, Remote.Pod leader, Remote.Pod heir) {
        var unused = switch (cluster.spec().mode) {
            case Cluster -> cluster.ask(heir, Remote.TIMEOUT, link -> link.call("CLUSTER", "FAILOVER"));
            case Standalone ->
                cluster.ask(
                        leader,
                        Remote.TIMEOUT,
                        link -> link.call(
                                "FAILOVER",
                                "TO",
                                heir.ip(),
                                Names.CLIENT_PORT,
                                "TIMEOUT",
                                HANDOVER_TIMEOUT.toMillis()));
            case Sentinel ->
                cluster.ask(
                        pods.stream()
                                .filter(pod -> pod.sentinel() && pod.ready())
                                .findFirst()
                                .orElseThrow(() -> new PluginException("no sentinel is ready")),
                        Remote.TIMEOUT,
                        link -> link.call(
                                "SENTINEL", "FAILOVER", name, "COORDINATED", "TO", heir.ip(), Names.CLIENT_PORT));
        };
    }

    /** A promotion may close the node's connections, so each look opens its own. */
    private static void awaitLead(Remote cluster, Remote.Pod heir) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!Sighting.of(cluster, heir).primary()) {
            if (System.nanoTime() - deadline > 0) {
                throw new PluginException(heir.name() + " did not become the primary in time");
            }
            LockSupport.parkNanos(Duration.ofMillis(200).toNanos());
        }
    }
}
