package io.slotwright.node.command.admin;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandStats;
import io.slotwright.node.engine.Counter;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.engine.Info;
import io.slotwright.node.engine.Statistics;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** INFO's sections Clients, Stats, Commandstats, Errorstats and Latencystats. */
final class TrafficSections implements Feature {
    private record Reading(long timeMs, long commands, long inputBytes, long outputBytes) {}

    /** Rates are taken over this many ticks. */
    private static final int WINDOW = 16;

    private final Engine engine;
    private final Statistics stats;
    private final Deque<Reading> readings = new ArrayDeque<>();
    private final Setting<Boolean> showsLatency;
    private final Setting<List<String>> percentiles;

    TrafficSections(Engine engine) {
        this.engine = engine;
        stats = engine.stats();
        showsLatency = engine.config().bool("latency-tracking", true);
        percentiles = engine.config()
                .declareWords(
                        "latency-tracking-info-percentiles",
                        "50 99 99.9",
                        Format.of(TrafficSections::parsePercentiles, values -> String.join(" ", values)));
        engine.info().add("Clients", this::clients);
        engine.info().add("Stats", this::totals);
        if (!engine.isSentinel()) {
            engine.info().add("Commandstats", this::commands);
            engine.info()
                    .add(
                            "Errorstats",
                            fields -> stats.errorsByCode()
                                    .forEach((code, count) -> fields.put("errorstat_" + code, "count=" + count)));
            engine.info().add("Latencystats", this::latencies);
        }
    }

    private static List<String> parsePercentiles(String text) {
        List<String> words = Formats.WORDS.parse(text);
        if (!words.stream().allMatch(word -> word.matches("\\d{1,2}(\\.\\d{1,9})?|100(\\.0{1,9})?"))) {
            throw CommandException.error("latency-tracking-info-percentiles parameters should sit between [0.0,100.0]");
        }
        // Not by BigDecimal, whose class takes a tenth of a node's start to initialise.
        return words.stream()
                .map(word -> word.replaceFirst("^0(?=\\d)", "").replaceFirst("\\.0+$|(\\.\\d*[1-9])0+$", "$1"))
                .toList();
    }

    @Override
    public synchronized void tick(long nowMs) {
        if (readings.size() == WINDOW) {
            readings.removeFirst();
        }
        readings.add(new Reading(
                nowMs,
                stats.total(Counter.TOTAL_COMMANDS_PROCESSED),
                stats.total(Counter.TOTAL_NET_INPUT_BYTES),
                stats.total(Counter.TOTAL_NET_OUTPUT_BYTES)));
    }

    private synchronized double perSecond(ToLongFunction<Reading> amount) {
        if (readings.size() < 2) {
            return 0;
        }
        long gain = amount.applyAsLong(readings.getLast()) - amount.applyAsLong(readings.getFirst());
        long elapsedMs = readings.getLast().timeMs - readings.getFirst().timeMs;
        return 1000.0 * (double) Math.max(0, gain) / (double) Math.max(1, elapsedMs);
    }

    private void clients(Info.Fields fields) {
        List<Client> all = engine.clients().all().stream()
                .filter(client -> !client.connection().isClosed())
                .toList();
        fields.put(
                "connected_clients",
                all.stream().filter(client -> !client.has(ClientFlag.FOLLOWER)).count());
        // Closed ones count until their wait is over: a test or script that sees 0 may rely on it.
        fields.put(
                "blocked_clients",
                engine.clients().all().stream()
                        .filter(ClientDescription::isBlocked)
                        .count());
        fields.put(
                "pubsub_clients",
                all.stream().filter(client -> client.has(ClientFlag.SUBSCRIBED)).count());
        fields.put("total_blocking_keys", engine.blocked().keyCount());
        fields.put("total_blocking_keys_on_nokey", engine.blocked().wokenWhenGoneKeyCount());
    }

    private void totals(Info.Fields fields) {
        for (Counter counter : Counter.values()) {
            fields.put(counter.name().toLowerCase(Locale.ROOT), stats.total(counter));
        }
        fields.put("instantaneous_ops_per_sec", Math.round(perSecond(Reading::commands)));
        fields.put("instantaneous_input_kbps", perSecond(Reading::inputBytes) / 1024);
        fields.put("instantaneous_output_kbps", perSecond(Reading::outputBytes) / 1024);
        fields.put("latest_fork_usec", 0);
        fields.put("total_forks", 0);
    }

    private void commands(Info.Fields fields) {
        for (Command command : engine.commands().all()) {
            CommandStats seen = stats.of(command);
            if (seen.calls() + seen.rejected() + seen.failed() > 0) {
                fields.put(
                        "cmdstat_" + command,
                        String.format(
                                Locale.ROOT,
                                "calls=%d,usec=%d,usec_per_call=%.2f,rejected_calls=%d,failed_calls=%d",
                                seen.calls(),
                                seen.micros(),
                                seen.microsPerCall(),
                                seen.rejected(),
                                seen.failed()));
            }
        }
    }

    private void latencies(Info.Fields fields) {
        if (!showsLatency.get() || percentiles.get().isEmpty()) {
            return;
        }
        for (Command command : engine.commands().all()) {
            CommandStats seen = stats.of(command);
            if (seen.calls() > 0) {
                fields.put(
                        "latency_percentiles_usec_" + command,
                        percentiles.get().stream()
                                .map(share ->
                                        "p" + share + "=" + seen.percentileMicros(Double.parseDouble(share)) + ".000")
                                .collect(Collectors.joining(",")));
            }
        }
    }
}
