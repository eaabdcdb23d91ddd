package io.slotwright.operator.plugin;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import io.slotwright.operator.api.BootstrapStatus;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.observe.ClusterView;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.observe.Vitals;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A cluster at a glance, and the document that {@code status -o json} prints.
 *
 * @param failedIds nodes that gossip holds for failed, whether or not they still have a pod
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
record Overview(
        String name,
        String namespace,
        Mode mode,
        boolean ready,
        String readyNodes,
        String operation,
        ClusterStatus.@Nullable Resharding resharding,
        @Nullable BootstrapStatus bootstrap,
        ClusterStatus.@Nullable DataLoss lastDataLoss,
        List<String> failedIds,
        List<Member> members) {
    /**
     * One pod.
     *
     * @param lagBytes of a follower whose link is up
     * @param failedBy how many nodes flag it FAIL
     * @param suspectedBy how many flag it PFAIL
     */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    record Member(
            String pod,
            @Nullable Integer shard,
            String role,
            String zone,
            boolean ready,
            @JsonSerialize(using = ToStringSerializer.class) Slots slots,
            long keys,
            long usedBytes,
            long maxBytes,
            @Nullable Long lagBytes,
            long failedBy,
            long suspectedBy,
            @Nullable String error) {}

    static Overview of(Remote cluster, List<Sighting> all, Map<String, String> zones) {
        ClusterStatus status = cluster.status();
        return new Overview(
                cluster.name,
                cluster.resource().getMetadata().getNamespace(),
                cluster.spec().mode,
                cluster.isReady(),
                status.readyNodes,
                cluster.operation(),
                status.resharding,
                status.bootstrap,
                status.lastDataLoss,
                all.stream()
                        .flatMap(each -> each.view().peers().values().stream())
                        .filter(ClusterView.Peer::failed)
                        .map(ClusterView.Peer::id)
                        .distinct()
                        .sorted()
                        .toList(),
                all.stream().map(each -> member(each, all, zones)).toList());
    }

    static Member member(Sighting seen, List<Sighting> all, Map<String, String> zones) {
        Remote.Pod pod = seen.pod();
        Vitals vitals = seen.vitals();
        // The nodes are not read at one instant, so a follower may seem ahead.
        Long lag = all.stream()
                .filter(other -> other.pod().shard() == pod.shard() && other.primary() && vitals.linkUp())
                .map(primary -> Math.max(0, primary.vitals().offset() - vitals.offset()))
                .findFirst()
                .orElse(null);
        return new Member(
                pod.name(),
                pod.sentinel() ? null : pod.shard(),
                pod.sentinel()
                        ? "sentinel"
                        : seen.error() != null ? "unknown" : seen.primary() ? "primary" : "follower",
                zones.getOrDefault(pod.host(), ""),
                pod.ready(),
                seen.slots(),
                vitals.keys(),
                vitals.usedBytes(),
                vitals.maxBytes(),
                lag,
                all.stream().filter(other -> other.flags(seen, "fail")).count(),
                all.stream().filter(other -> other.flags(seen, "fail?")).count(),
                seen.error());
    }
}
