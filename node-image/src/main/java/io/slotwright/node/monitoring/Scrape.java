package io.slotwright.node.monitoring;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandStats;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;

/** The body of /metrics. It takes no lock of the store, and its classes load with the first scrape. */
final class Scrape {
    static final String CONTENT_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;
    /** These are read from the statistics themselves. */
    private static final Set<String> SKIPPED_SECTIONS = Set.of("Commandstats", "Errorstats", "Latencystats");
    /** From 1 microsecond to about 4 seconds. */
    private static final int LATENCY_BUCKETS = 23;

    private Scrape() {}

    static byte[] of(Engine engine) {
        Samples samples = new Samples();
        samples.add("redis_up", "Always 1.", 1);
        samples.add("slotwright_ready", "Whether /readyz succeeds.", engine.notReadyReason() == null ? 1 : 0);
        InfoMetrics.add(info(engine), samples);
        addCommands(engine, samples);
        engine.stats()
                .errorsByCode()
                .forEach((code, count) ->
                        samples.add("redis_errors_total", "Error replies.", (double) count, "err", code));
        addJvm(samples);
        ByteArrayOutputStream body = new ByteArrayOutputStream();
        try {
            PrometheusTextFormatWriter.create().write(body, samples.finish());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return body.toByteArray();
    }

    private static Map<String, String> info(Engine engine) {
        Map<String, String> fields = new LinkedHashMap<>();
        engine.info().sections().stream()
                .filter(section -> !SKIPPED_SECTIONS.contains(section))
                .forEach(section -> fields.putAll(engine.info().read(section)));
        if (engine.isClustered()) {
            RespWriter reply = new RespWriter(2);
            try (Dispatcher dispatcher = engine.dispatcher()) {
                dispatcher.execute(engine.clients().internal(Client.Kind.SYSTEM), Args.of("CLUSTER", "INFO"), reply);
            }
            new String(reply.sink().toBytes(), ISO_8859_1)
                    .lines()
                    .map(line -> line.split(":", 2))
                    .filter(pair -> pair.length == 2)
                    .forEach(pair -> fields.put(pair[0], pair[1]));
        }
        return fields;
    }

    private static void addCommands(Engine engine, Samples samples) {
        long[] counts = new long[LATENCY_BUCKETS + 1];
        double totalSeconds = 0;
        for (Command command : engine.commands().all()) {
            CommandStats stats = engine.stats().of(command);
            if (stats.calls() + stats.rejected() == 0) {
                continue;
            }
            String[] label = {"cmd", command.name()};
            double seconds = (double) stats.micros() / 1e6;
            totalSeconds += seconds;
            samples.add("redis_commands_total", "Calls of a command.", (double) stats.calls(), label);
            samples.add("redis_commands_duration_seconds_total", "Time in a command.", seconds, label);
            samples.add(
                    "redis_commands_rejected_calls_total",
                    "Calls refused before they ran.",
                    (double) stats.rejected(),
                    label);
            samples.add(
                    "redis_commands_failed_calls_total", "Calls that ran and failed.", (double) stats.failed(), label);
            long below = 0;
            for (int bucket = 0; bucket < counts.length; bucket++) {
                long upTo = stats.callsUpTo(bucket == LATENCY_BUCKETS ? CommandStats.BUCKETS - 1 : bucket);
                counts[bucket] += upTo - below;
                below = upTo;
            }
        }
        double[] bounds = new double[counts.length];
        Arrays.setAll(
                bounds, bucket -> bucket == LATENCY_BUCKETS ? Double.POSITIVE_INFINITY : (double) (1L << bucket) / 1e6);
        samples.add(HistogramSnapshot.builder()
                .name("redis_commands_latency_seconds")
                .help("How long commands ran.")
                .dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                        .classicHistogramBuckets(ClassicHistogramBuckets.of(bounds, counts))
                        .sum(totalSeconds)
                        .build())
                .build());
    }

    private static void addJvm(Samples samples) {
        Runtime runtime = Runtime.getRuntime();
        samples.add("slotwright_heap_used_bytes", "Heap in use, with garbage.", (double)
                (runtime.totalMemory() - runtime.freeMemory()));
        samples.add("slotwright_heap_max_bytes", "The limit of the heap.", (double) runtime.maxMemory());
        for (GarbageCollectorMXBean collector : ManagementFactory.getGarbageCollectorMXBeans()) {
            samples.add(
                    "slotwright_gc_seconds_total",
                    "Time in garbage collection.",
                    (double) Math.max(0, collector.getCollectionTime()) / 1000,
                    "gc",
                    collector.getName());
        }
    }
}
