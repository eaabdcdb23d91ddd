package io.slotwright.node.watch;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.PUBSUB;
import static io.slotwright.node.engine.Flag.SECRET_ARGUMENTS;
import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Glob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Suspension;
import io.slotwright.node.sentinel.Reply;
import io.slotwright.node.sentinel.SentinelAdmin;
import io.slotwright.node.sentinel.SentinelCore;
import io.slotwright.node.sentinel.SentinelReports;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** SENTINEL, and a sentinel's own ROLE and PUBLISH. Each runs on the sentinel's thread while its client waits. */
final class SentinelCommands {
    private static final String LOG_LEVEL = "loglevel";

    /** A command's code. It gets the words after the subcommand. */
    private interface Body {
        Reply run(SentinelCore core, long nowMs, List<String> words);
    }

    private final Engine engine;
    private final Supplier<Watcher> watcher;

    SentinelCommands(Engine engine, Supplier<Watcher> watcher) {
        this.engine = engine;
        this.watcher = watcher;
    }

    void register() {
        registerReports();
        registerChanges();
        add(
                command("ROLE", 1).flags(NOSCRIPT, FAST).in(Category.ADMIN, Category.DANGEROUS),
                1,
                false,
                (core, nowMs, words) -> new Reply.Items(List.of(
                        new Reply.Text("sentinel"),
                        Reply.texts(core.reports(nowMs).names()))));
        add(command("PUBLISH", 3).flags(PUBSUB, FAST), 1, false, (core, nowMs, words) -> {
            core.published(words.get(0), words.get(1), nowMs);
            return new Reply.Count(1);
        });
    }

    private void registerReports() {
        report("MYID", 2, "", (reports, words) -> new Reply.Text(reports.myId()));
        report("MASTERS", 2, "", (reports, words) -> reports.primaries());
        reportOnName("MASTER", SentinelReports::primary);
        reportOnName("REPLICAS", SentinelReports::followers);
        reportOnName("SLAVES", SentinelReports::followers);
        reportOnName("SENTINELS", SentinelReports::sentinels);
        reportOnName("GET-MASTER-ADDR-BY-NAME", SentinelReports::primaryAddress);
        reportOnName("CKQUORUM", SentinelReports::checkQuorum);
        report("INFO-CACHE", -2, "[<name> ...]", SentinelReports::infoCache);
        add(
                declare("PENDING-SCRIPTS", 2, ""),
                2,
                false,
                (core, nowMs, words) -> watcher.get().scripts().describe(nowMs));
    }

    private void registerChanges() {
        change(
                "MONITOR",
                6,
                "<name> <host> <port> <quorum>",
                (admin, words) -> admin.monitor(words.get(0), words.get(1), words.get(2), words.get(3)));
        change("REMOVE", 3, "<name>", (admin, words) -> admin.remove(words.getFirst()));
        change("FLUSHCONFIG", 2, "", (admin, words) -> admin.flushConfig());
        change(
                "FAILOVER",
                -3,
                "<name> [COORDINATED] [TO <host> <port>]",
                (admin, words) -> admin.failover(words.getFirst(), rest(words)));
        change(
                "SET",
                -5,
                "<name> <option> <value> [<option> <value> ...]",
                (admin, words) ->
                        admin.set(words.getFirst(), rest(words), watcher.get().scripts()::isExecutable));
        add(
                declare("RESET", 3, "<pattern>"),
                2,
                true,
                (core, nowMs, words) -> new Reply.Count(
                        core.admin(nowMs).reset(name -> Glob.matches(Slice.of(words.getFirst()), Slice.of(name)))));
        add(
                declare("IS-MASTER-DOWN-BY-ADDR", 6, "<host> <port> <epoch> <run-id>"),
                2,
                true,
                (core, nowMs, words) ->
                        core.admin(nowMs).isPrimaryDown(words.get(0), words.get(1), words.get(2), words.get(3)));
        add(
                declare("SIMULATE-FAILURE", -3, "[CRASH-AFTER-ELECTION] [CRASH-AFTER-PROMOTION] [HELP]"),
                2,
                false,
                (core, nowMs, words) -> core.admin(nowMs).simulateFailures(words));
        add(declare("DEBUG", -2, "[<period> <milliseconds> ...]"), 2, false, (core, nowMs, words) -> {
            core.admin(nowMs).setPeriods(words);
            return words.isEmpty() ? core.reports(nowMs).periods() : Reply.OK;
        });
        add(
                declare("CONFIG", -4, "(GET <pattern> ...|SET <option> <value> ...)"),
                2,
                true,
                (core, nowMs, words) -> switch (words.getFirst().toUpperCase(Locale.ROOT)) {
                    case "GET" -> getOptions(core.reports(nowMs), rest(words));
                    case "SET" -> setOptions(core.admin(nowMs), rest(words));
                    default ->
                        throw CommandException.error(
                                "Only SENTINEL CONFIG GET <param> [<param> ...] / SET <param> <value> [<param> <value> ...] are supported.");
                });
    }

    private Reply getOptions(SentinelReports reports, List<String> patterns) {
        Map<String, String> options = new LinkedHashMap<>(reports.options());
        options.putAll(engine.config().matching(LOG_LEVEL));
        options.keySet()
                .removeIf(name -> patterns.stream().noneMatch(pattern -> Glob.matchesIgnoringCase(pattern, name)));
        return new Reply.Fields(options);
    }

    private Reply setOptions(SentinelAdmin admin, List<String> words) {
        if (words.size() % 2 != 0) {
            throw CommandException.error("Missing argument '" + words.getLast() + "' value");
        }
        Set<String> seen = new HashSet<>();
        List<Runnable> changes = new ArrayList<>();
        Map<Setting<?>, String> settings = new HashMap<>();
        for (int at = 0; at < words.size(); at += 2) {
            String option = words.get(at).toLowerCase(Locale.ROOT);
            if (!seen.add(option)) {
                throw CommandException.error("Duplicate argument '" + option + "' to SENTINEL CONFIG SET");
            }
            if (option.equals(LOG_LEVEL)) {
                settings.put(requireNonNull(engine.config().find(option)), words.get(at + 1));
            } else {
                changes.add(admin.prepareOption(option, words.get(at + 1)));
            }
        }
        engine.config().set(settings);
        changes.forEach(Runnable::run);
        admin.flushConfig();
        return Reply.OK;
    }

    private static List<String> rest(List<String> words) {
        return words.subList(1, words.size());
    }

    private static CommandBuilder declare(String name, int arity, String usage) {
        return command("SENTINEL|" + name, arity).flags(ADMIN, SECRET_ARGUMENTS).usage(usage);
    }

    private void reportOnName(String name, BiFunction<SentinelReports, String, Reply> report) {
        report(name, 3, "<name>", (reports, words) -> report.apply(reports, words.getFirst()));
    }

    private void report(String name, int arity, String usage, BiFunction<SentinelReports, List<String>, Reply> report) {
        add(declare(name, arity, usage), 2, false, (core, nowMs, words) -> report.apply(core.reports(nowMs), words));
    }

    private void change(String name, int arity, String usage, BiConsumer<SentinelAdmin, List<String>> change) {
        add(declare(name, arity, usage), 2, true, (core, nowMs, words) -> {
            change.accept(core.admin(nowMs), words);
            return Reply.OK;
        });
    }

    private void add(CommandBuilder declaration, int firstWord, boolean changes, Body body) {
        engine.commands().add(declaration.runs(call -> {
            List<String> words = IntStream.range(firstWord, call.args().count())
                    .mapToObj(call.args()::text)
                    .toList();
            Suspension waiting = call.suspend();
            watcher.get()
                    .ask(
                            (core, nowMs) -> body.run(core, nowMs, words),
                            changes,
                            reply -> waiting.resume(out -> write(reply, out)));
        }));
    }

    private static void write(Reply reply, io.slotwright.node.resp.Reply out) {
        switch (reply) {
            case Reply.Status status -> out.simple(status.text());
            case Reply.Failure failure -> out.error(failure.text());
            case Reply.Count count -> out.integer(count.value());
            case Reply.Text text -> out.bulk(text.text());
            case Reply.Items(List<Reply> items) -> {
                out.array(items.size());
                items.forEach(item -> write(item, out));
            }
            case Reply.Fields(Map<String, String> fields) -> {
                out.map(fields.size());
                fields.forEach(out::field);
            }
            case Reply.Nil nil -> {
                if (nil.array()) {
                    out.nilArray();
                } else {
                    out.nil();
                }
            }
        }
    }
}
