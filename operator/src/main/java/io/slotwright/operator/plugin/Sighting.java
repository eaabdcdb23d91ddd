package io.slotwright.operator.plugin;

import io.slotwright.operator.observe.ClusterView;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.observe.Vitals;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.exceptions.JedisException;

/** A pod, and what its node said or why it did not answer. */
record Sighting(
        Remote.Pod pod,
        Map<String, String> info,
        ClusterView view,
        @Nullable String error) {
    static Sighting of(Remote cluster, Remote.Pod pod) {
        if (pod.ip().isEmpty()) {
            return new Sighting(pod, Map.of(), ClusterView.NONE, "its pod has not started");
        }
        try {
            return cluster.ask(pod, Remote.TIMEOUT, link -> {
                Map<String, String> info = link.call("INFO").fields();
                boolean clustered = "1".equals(info.get("cluster_enabled"));
                ClusterView view = clustered
                        ? ClusterView.parse(link.call("CLUSTER", "NODES").text(), true)
                        : ClusterView.NONE;
                return new Sighting(pod, info, view, null);
            });
        } catch (PluginException | JedisException e) {
            return new Sighting(
                    pod,
                    Map.of(),
                    ClusterView.NONE,
                    String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        }
    }

    Vitals vitals() {
        return Vitals.parse(info);
    }

    boolean primary() {
        return vitals().primary();
    }

    Slots slots() {
        return !primary()
                ? Slots.NONE
                : view.myself().id().isEmpty() ? Slots.ALL : view.myself().slots();
    }

    /** Whether it has that flag on the other node. One that does not answer is known only by its address. */
    boolean flags(Sighting other, String flag) {
        return view.peers().values().stream()
                .filter(peer -> other.error == null
                        ? peer.id().equals(other.view.myself().id())
                        : peer.address().host().equals(other.pod.ip()))
                .anyMatch(peer -> peer.flags().contains(flag));
    }
}
