package io.slotwright.node.command.admin;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandStats;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.LatencyMonitor;
import io.slotwright.node.engine.SlowLog;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import java.util.List;
import java.util.Locale;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** SLOWLOG and LATENCY. */
final class LatencyCommands {
    private static final int GRAPH_WIDTH = 60;

    private LatencyCommands() {}

    static void register(CommandTable table) {
        table.add(slowLog("GET", -2).usage("[<count>]").runs(LatencyCommands::slowCommands));
        table.add(slowLog("LEN", 2)
                .runs(call ->
                        call.reply().integer(call.engine().slowLog().items().size())));
        table.add(slowLog("RESET", 2).runs(call -> {
            call.engine().slowLog().reset();
            call.reply().ok();
        }));
        table.add(AdminCommands.admin("LATENCY|LATEST", 2).runs(LatencyCommands::latest));
        table.add(AdminCommands.admin("LATENCY|HISTORY", 3).usage("<event>").runs(LatencyCommands::history));
        table.add(AdminCommands.admin("LATENCY|GRAPH", 3).usage("<event>").runs(LatencyCommands::graph));
        table.add(
                AdminCommands.admin("LATENCY|RESET", -2).usage("[<event> ...]").runs(LatencyCommands::reset));
        table.add(AdminCommands.admin("LATENCY|HISTOGRAM", -2)
                .usage("[<command> ...]")
                .runs(LatencyCommands::histograms));
        table.add(AdminCommands.admin("LATENCY|DOCTOR", 2)
                .runs(call ->
                        call.reply().verbatim("txt", diagnose(call.engine().latency()))));
    }

    private static CommandBuilder slowLog(String name, int arity) {
        return command("SLOWLOG|" + name, arity).flags(ADMIN, LOADING, STALE);
    }

    private static void slowCommands(Call call) {
        Args args = call.args();
        if (args.count() > 3) {
            throw CommandTable.badSubcommand(args);
        }
        long wanted = args.count() == 2
                ? 10
                : args.longAt(2, -1, Long.MAX_VALUE, "count should be greater than or equal to -1");
        List<SlowLog.Item> items = call.engine().slowLog().items().stream()
                .limit(wanted < 0 ? Long.MAX_VALUE : wanted)
                .toList();
        Reply reply = call.reply();
        reply.array(items.size());
        for (SlowLog.Item item : items) {
            reply.array(6);
            LongStream.of(item.id(), item.unixSeconds(), item.micros()).forEach(reply::integer);
            reply.bulks(item.words());
            reply.bulk(item.address());
            reply.bulk(item.clientName());
        }
    }

    private static void latest(Call call) {
        Map<String, LatencyMonitor.Series> events =
                new TreeMap<>(call.engine().latency().events());
        Reply reply = call.reply();
        reply.array(events.size());
        events.forEach((event, series) -> {
            LatencyMonitor.Sample last = series.samples().getLast();
            reply.array(4);
            reply.bulk(event);
            LongStream.of(last.unixSeconds(), last.millis(), series.maxMillis()).forEach(reply::integer);
        });
    }

    private static void history(Call call) {
        LatencyMonitor.Series series =
                call.engine().latency().events().get(call.args().text(2));
        List<LatencyMonitor.Sample> samples = series == null ? List.of() : series.samples();
        call.reply().array(samples.size());
        for (LatencyMonitor.Sample sample : samples) {
            call.reply().array(2);
            call.reply().integer(sample.unixSeconds());
            call.reply().integer(sample.millis());
        }
    }

    private static void graph(Call call) {
        String event = call.args().text(2);
        LatencyMonitor.Series series = call.engine().latency().events().get(event);
        if (series == null) {
            throw CommandException.error("No samples available for event '" + event + "'");
        }
        LongSummaryStatistics range = series.samples().stream()
                .mapToLong(LatencyMonitor.Sample::millis)
                .summaryStatistics();
        StringBuilder text = new StringBuilder(String.format(
                Locale.ROOT,
                "%s - high %d ms, low %d ms (all time high %d ms)\n",
                event,
                range.getMax(),
                range.getMin(),
                series.maxMillis()));
        for (LatencyMonitor.Sample sample : series.samples()) {
            String bar = "#".repeat((int) (sample.millis() * GRAPH_WIDTH / range.getMax()));
            text.append(String.format(Locale.ROOT, "%7ds ago %s\n", call.nowMs() / 1000 - sample.unixSeconds(), bar));
        }
        call.reply().verbatim("txt", text.toString());
    }

    private static void reset(Call call) {
        Map<String, LatencyMonitor.Series> events = call.engine().latency().events();
        Args args = call.args();
        List<String> names = args.count() == 2
                ? List.copyOf(events.keySet())
                : IntStream.range(2, args.count()).mapToObj(args::text).toList();
        call.reply()
                .integer(names.stream()
                        .filter(name -> events.remove(name) != null)
                        .count());
    }

    private static String diagnose(LatencyMonitor monitor) {
        if (!monitor.isEnabled()) {
            return "Latency monitoring is disabled. Set latency-monitor-threshold to enable it.\n";
        }
        StringBuilder text = new StringBuilder();
        monitor.events()
                .forEach((event, series) -> text.append(String.format(
                        Locale.ROOT,
                        "%s: %d latency spikes. Worst all time event %dms.\n",
                        event,
                        series.samples().size(),
                        series.maxMillis())));
        return text.isEmpty() ? "No latency spike was observed.\n" : text + "SLOWLOG GET names slow commands.\n";
    }

    private static void histograms(Call call) {
        Args args = call.args();
        Set<String> asked = IntStream.range(2, args.count())
                .mapToObj(at -> args.text(at).toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        Reply reply = call.reply();
        int mark = reply.begin();
        int count = 0;
        for (Command command : call.engine().commands().all()) {
            CommandStats seen = call.engine().stats().of(command);
            if (seen.calls() > 0
                    && (asked.isEmpty()
                            || asked.contains(command.name())
                            || asked.contains(Objects.toString(command.parent(), command.name())))) {
                count++;
                reply.bulk(command.name());
                histogram(seen, reply);
            }
        }
        reply.endMap(mark, count);
    }

    private static void histogram(CommandStats seen, Reply reply) {
        int[] used = IntStream.range(0, CommandStats.BUCKETS)
                .filter(bucket -> seen.callsUpTo(bucket) > (bucket == 0 ? 0 : seen.callsUpTo(bucket - 1)))
                .toArray();
        reply.map(2);
        reply.field("calls", seen.calls());
        reply.bulk("histogram_usec");
        reply.map(used.length);
        for (int bucket : used) {
            reply.integer(1L << bucket);
            reply.integer(seen.callsUpTo(bucket));
        }
    }
}
