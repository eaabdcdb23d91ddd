package io.slotwright.node.monitoring;

import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.util.HashMap;
import java.util.Map;

/** The values of one scrape, gathered by metric. */
final class Samples {
    private static final String COUNTER_SUFFIX = "_total";

    private final Map<String, CounterSnapshot.Builder> counters = new HashMap<>();
    private final Map<String, GaugeSnapshot.Builder> gauges = new HashMap<>();
    private final MetricSnapshots.Builder all = MetricSnapshots.builder();

    /** A name that ends in _total is a counter's. Labels come as name, value, name, value. */
    void add(String name, String help, double value, String... labels) {
        if (name.endsWith(COUNTER_SUFFIX)) {
            String stem = name.substring(0, name.length() - COUNTER_SUFFIX.length());
            counters.computeIfAbsent(
                            name, unused -> CounterSnapshot.builder().name(stem).help(help))
                    .dataPoint(CounterSnapshot.CounterDataPointSnapshot.builder()
                            .value(value)
                            .labels(Labels.of(labels))
                            .build());
        } else {
            gauges.computeIfAbsent(
                            name, unused -> GaugeSnapshot.builder().name(name).help(help))
                    .dataPoint(GaugeSnapshot.GaugeDataPointSnapshot.builder()
                            .value(value)
                            .labels(Labels.of(labels))
                            .build());
        }
    }

    /** The metric is named after the stem, with _info. */
    void addInfo(String stem, String help, String... labels) {
        add(InfoSnapshot.builder()
                .name(stem)
                .help(help)
                .dataPoint(InfoSnapshot.InfoDataPointSnapshot.builder()
                        .labels(Labels.of(labels))
                        .build())
                .build());
    }

    void add(MetricSnapshot metric) {
        all.metricSnapshot(metric);
    }

    MetricSnapshots finish() {
        counters.values().forEach(counter -> add(counter.build()));
        gauges.values().forEach(gauge -> add(gauge.build()));
        return all.build();
    }
}
