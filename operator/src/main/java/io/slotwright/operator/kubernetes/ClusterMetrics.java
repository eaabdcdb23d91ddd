package io.slotwright.operator.kubernetes;

import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.slotwright.operator.api.ClusterStatus;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.ToDoubleFunction;

/** Each cluster's status as Prometheus gauges, for as long as the cluster exists. */
final class ClusterMetrics {
    private static final class Entry {
        final List<Meter> meters = new ArrayList<>();
        volatile ClusterStatus status = new ClusterStatus();
    }

    private final MeterRegistry registry;
    private final Timer rounds;
    private final Map<ResourceID, Entry> entries = new ConcurrentHashMap<>();

    ClusterMetrics(MeterRegistry registry) {
        this.registry = registry;
        rounds = Timer.builder("slotwright.rounds")
                .description("Rounds of observe, plan and act")
                .register(registry);
    }

    void record(ResourceID cluster, ClusterStatus status, Duration took) {
        rounds.record(took);
        entries.computeIfAbsent(cluster, this::register).status = status;
    }

    void remove(ResourceID cluster) {
        Entry entry = entries.remove(cluster);
        if (entry != null) {
            entry.meters.forEach(registry::remove);
        }
    }

    private Entry register(ResourceID cluster) {
        Entry entry = new Entry();
        // Many installations keep the label cluster for the Kubernetes itself.
        Tags tags = Tags.of("cluster_namespace", cluster.getNamespace().orElse(""), "redis_cluster", cluster.getName());
        for (String type : List.of(
                ClusterStatus.AVAILABLE, ClusterStatus.READY, ClusterStatus.PROGRESSING, ClusterStatus.DEGRADED)) {
            gauge(entry, "condition", tags.and("condition", type), status -> status.holds(type) ? 1 : 0);
        }
        gauge(entry, "in.service", tags, status -> status.formed && !status.state.startsWith("Hibernat") ? 1 : 0);
        gauge(entry, "shards", tags, status -> status.replicas);
        gauge(entry, "slots.to.move", tags, status -> status.resharding == null ? 0 : status.resharding.remaining());
        gauge(
                entry,
                "last.data.loss.timestamp.seconds",
                tags,
                status -> status.lastDataLoss == null
                        ? 0
                        : (double) Instant.parse(status.lastDataLoss.time()).getEpochSecond());
        return entry;
    }

    private void gauge(Entry entry, String name, Tags tags, ToDoubleFunction<ClusterStatus> value) {
        entry.meters.add(Gauge.builder("slotwright.cluster." + name, () -> value.applyAsDouble(entry.status))
                .tags(tags)
                .register(registry));
    }
}
