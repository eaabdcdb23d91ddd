package io.slotwright.node.command.script;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ALLOW_BUSY;
import static io.slotwright.node.engine.Flag.MAY_REPLICATE;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NO_MANDATORY_KEYS;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.SKIP_MONITOR;
import static io.slotwright.node.engine.Flag.STALE;
import static io.slotwright.node.engine.Flag.UNNAMED_KEYS;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Handler;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.resp.Args;
import io.slotwright.node.script.Functions;
import io.slotwright.node.script.Kind;
import io.slotwright.node.script.ScriptCache;
import io.slotwright.node.script.ScriptFlag;
import io.slotwright.node.script.Scripting;
import java.util.function.Predicate;

/** The commands that run Lua, and SCRIPT. */
public final class ScriptCommands {
    private final Scripting scripting;
    private final ScriptCache scripts;

    private ScriptCommands(Scripting scripting) {
        this.scripting = scripting;
        scripts = scripting.scripts();
    }

    public static void register(Engine engine, Scripting scripting) {
        new ScriptCommands(scripting).register(engine.commands());
        new FunctionCommands(scripting).register(engine.commands());
    }

    private void register(CommandTable table) {
        addRunners(table, "EVAL", this::eval, args -> ScriptCache.sourceMayWrite(args.get(1)));
        addRunners(table, "EVALSHA", this::evalDigest, args -> scripts.digestMayWrite(args.get(1)));
        addRunners(table, "FCALL", this::callFunction, args -> {
            Functions.Found function = scripting.functions().find(args.get(1));
            return function == null || !function.member().program().has(ScriptFlag.NO_WRITES);
        });
        table.add(script("LOAD", 3)
                .flags(STALE)
                .usage("<script>")
                .runs(call -> call.reply().bulk(scripts.pin(call.arg(2)))));
        table.add(script("EXISTS", -3).usage("<sha1> [<sha1> ...]").runs(this::exists));
        table.add(script("FLUSH", -2).usage("[ASYNC|SYNC]").runs(this::flush));
        table.add(script("DEBUG", 3).usage("NO").runs(ScriptCommands::debug));
        table.add(script("KILL", 2).flags(ALLOW_BUSY).runs(call -> {
            scripting.slowRuns().kill(call, Kind.SCRIPT);
            call.reply().ok();
        }));
    }

    private static void addRunners(CommandTable table, String name, Handler handler, Predicate<Args> mayWrite) {
        table.add(runner(name)
                .flags(MAY_REPLICATE)
                .keysCounted(2, KeyFlag.RW, KeyFlag.ACCESS, KeyFlag.UPDATE)
                .mayWriteIf(mayWrite)
                .runs(handler));
        table.add(runner(name + "_RO")
                .flags(READONLY)
                .keysCounted(2, KeyFlag.RO, KeyFlag.ACCESS)
                .runs(handler));
    }

    private static CommandBuilder runner(String name) {
        return command(name, -3)
                .in(Category.SCRIPTING)
                .flags(NOSCRIPT, STALE, SKIP_MONITOR, NO_MANDATORY_KEYS, UNNAMED_KEYS);
    }

    private static CommandBuilder script(String name, int arity) {
        return command("SCRIPT|" + name, arity).in(Category.SCRIPTING).flags(NOSCRIPT);
    }

    private static int keyCount(Call call, long count) {
        if (count > call.args().count() - 3) {
            throw CommandException.error("Number of keys can't be greater than number of args");
        }
        if (count < 0) {
            throw CommandException.error("Number of keys can't be negative");
        }
        return (int) count;
    }

    private void eval(Call call) {
        int keyCount = keyCount(call, call.args().longAt(2));
        scripting.run(call, scripts.compile(call.arg(1)), keyCount);
    }

    private void evalDigest(Call call) {
        int keyCount = keyCount(call, call.args().longAt(2));
        ScriptCache.Script script = scripts.find(call.arg(1));
        if (script == null) {
            throw new CommandException("NOSCRIPT No matching script. Please use EVAL.");
        }
        scripting.run(call, script, keyCount);
    }

    private void callFunction(Call call) {
        Functions.Found function = scripting.functions().find(call.arg(1));
        if (function == null) {
            throw CommandException.error("Function not found");
        }
        scripting.run(call, function, keyCount(call, Longs.parse(call.arg(2), "Bad number of keys provided")));
    }

    private void exists(Call call) {
        call.reply().array(call.args().count() - 2);
        for (int i = 2; i < call.args().count(); i++) {
            call.reply().integer(scripts.find(call.arg(i)) != null);
        }
    }

    static boolean isFlushMode(Args args) {
        return args.count() == 2 || (args.count() == 3 && (args.is(2, "SYNC") || args.is(2, "ASYNC")));
    }

    private void flush(Call call) {
        if (!isFlushMode(call.args())) {
            throw CommandException.error("SCRIPT FLUSH only support SYNC|ASYNC option");
        }
        scripts.clear();
        call.reply().ok();
    }

    private static void debug(Call call) {
        switch (call.args().keyword(2)) {
            case "NO" -> call.reply().ok();
            case "YES", "SYNC" -> throw CommandException.error("this server has no Lua debugger");
            default -> throw CommandException.error("Use SCRIPT DEBUG YES/SYNC/NO");
        }
    }
}
