package io.slotwright.node.command.script;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ALLOW_BUSY;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.WRITE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Glob;
import io.slotwright.node.config.Formats;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.script.Functions;
import io.slotwright.node.script.Kind;
import io.slotwright.node.script.Library;
import io.slotwright.node.script.ScriptFlag;
import io.slotwright.node.script.Scripting;
import io.slotwright.node.script.SlowRuns;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The subcommands of FUNCTION. Those that write name no key, so they hold every lock. */
final class FunctionCommands {
    private final Functions functions;
    private final SlowRuns slowRuns;

    FunctionCommands(Scripting scripting) {
        functions = scripting.functions();
        slowRuns = scripting.slowRuns();
    }

    void register(CommandTable table) {
        table.add(function("LOAD", -3)
                .flags(WRITE, DENYOOM)
                .usage("[REPLACE] <code>")
                .runs(this::load));
        table.add(function("RESTORE", -3)
                .flags(WRITE, DENYOOM)
                .usage("<payload> [FLUSH|APPEND|REPLACE]")
                .runs(this::restore));
        table.add(function("DELETE", 3).flags(WRITE).usage("<library>").runs(call -> {
            functions.delete(call.args().text(2));
            changed(call);
        }));
        table.add(function("FLUSH", -2).flags(WRITE).usage("[ASYNC|SYNC]").runs(this::flush));
        table.add(
                function("LIST", -2).usage("[LIBRARYNAME <pattern>] [WITHCODE]").runs(this::list));
        table.add(function("DUMP", 2).runs(call -> call.reply().bulk(Dumps.ofLibraries(functions.sources()))));
        table.add(function("STATS", 2).flags(ALLOW_BUSY).runs(this::stats));
        table.add(function("KILL", 2).flags(ALLOW_BUSY).runs(call -> {
            slowRuns.kill(call, Kind.FUNCTION);
            call.reply().ok();
        }));
    }

    private static CommandBuilder function(String name, int arity) {
        return command("FUNCTION|" + name, arity).in(Category.SCRIPTING).flags(NOSCRIPT);
    }

    private static void changed(Call call) {
        call.countChanges(1);
        call.reply().ok();
    }

    private void load(Call call) {
        int last = call.args().count() - 1;
        for (int i = 2; i < last; i++) {
            if (!call.args().is(i, "REPLACE")) {
                throw CommandException.error(
                        "Unknown option given: " + call.args().text(i));
            }
        }
        List<String> names = functions.load(
                List.of(call.args().blob(last)),
                last > 2 ? Functions.Policy.REPLACE : Functions.Policy.APPEND,
                call.client().isNormal(),
                "Library '%s' already exists");
        call.countChanges(1);
        call.reply().bulk(names.getFirst());
    }

    private void restore(Call call) {
        Args args = call.args();
        if (args.count() > 4) {
            throw CommandTable.badSubcommand(args);
        }
        Functions.Policy policy = args.count() == 3
                ? Functions.Policy.APPEND
                : Stream.of(Functions.Policy.values())
                        .filter(candidate -> args.is(3, candidate.name()))
                        .findFirst()
                        .orElseThrow(() -> CommandException.error(
                                "Wrong restore policy given, value should be either FLUSH, APPEND or REPLACE."));
        if (!Dumps.isIntact(args.get(2))) {
            throw CommandException.error("DUMP payload version or checksum are wrong");
        }
        try {
            functions.load(
                    Dumps.readLibraries(args.get(2)), policy, call.client().isNormal(), "Library %s already exists");
        } catch (IOException e) {
            throw CommandException.error(String.valueOf(e.getMessage()));
        }
        changed(call);
    }

    private void flush(Call call) {
        if (call.args().count() > 3) {
            throw CommandTable.badSubcommand(call.args());
        }
        if (!ScriptCommands.isFlushMode(call.args())) {
            throw CommandException.error("FUNCTION FLUSH only supports SYNC|ASYNC option");
        }
        functions.clear();
        changed(call);
    }

    private void list(Call call) {
        Args args = call.args();
        boolean withCode = false;
        String pattern = null;
        for (int i = 2; i < args.count(); i++) {
            if (!withCode && args.is(i, "WITHCODE")) {
                withCode = true;
            } else if (pattern != null || !args.is(i, "LIBRARYNAME")) {
                throw CommandException.error("Unknown argument " + args.text(i));
            } else if (++i == args.count()) {
                throw CommandException.error("library name argument was not given");
            } else {
                pattern = args.text(i);
            }
        }
        String wanted = Objects.requireNonNullElse(pattern, "*");
        List<Library> libraries = functions.libraries().stream()
                .filter(library -> Glob.matchesIgnoringCase(wanted, library.name()))
                .toList();
        call.reply().array(libraries.size());
        for (Library library : libraries) {
            describe(library, withCode, call.reply());
        }
    }

    private static void describe(Library library, boolean withCode, Reply reply) {
        reply.map(withCode ? 4 : 3);
        reply.field("library_name", library.name());
        reply.field("engine", "LUA");
        reply.bulk("functions");
        reply.array(library.functions().size());
        for (Library.Member member : library.functions()) {
            reply.map(3);
            reply.field("name", member.program().name());
            reply.bulk("description");
            reply.bulkOrNil(member.description());
            List<ScriptFlag> flags =
                    Stream.of(ScriptFlag.values()).filter(member.program()::has).toList();
            reply.bulk("flags");
            reply.set(flags.size());
            flags.forEach(flag -> reply.simple(Formats.spell(flag)));
        }
        if (withCode) {
            reply.bulk("library_code");
            reply.bulk(library.source());
        }
    }

    private void stats(Call call) {
        SlowRuns.Running running = slowRuns.runningFunction();
        Reply reply = call.reply();
        reply.map(2);
        reply.bulk("running_script");
        if (running == null) {
            reply.nil();
        } else {
            reply.map(3);
            reply.field("name", running.program().name());
            reply.bulk("command");
            reply.bulks(IntStream.range(0, running.command().count())
                    .mapToObj(running.command()::text)
                    .toList());
            reply.field("duration_ms", running.durationMs());
        }
        reply.bulk("engines");
        reply.map(1);
        reply.bulk("LUA");
        reply.map(2);
        reply.field("libraries_count", functions.libraries().size());
        reply.field("functions_count", functions.functionCount());
    }
}
