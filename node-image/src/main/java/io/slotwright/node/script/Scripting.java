package io.slotwright.node.script;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.Gate;

/** Runs scripts and functions. No class of the Lua machine is loaded before the first one. */
public final class Scripting implements Feature {
    static final String OUT_OF_MEMORY = "OOM command not allowed when used memory > 'maxmemory'.";

    /** What the gates are shown in place of a script that may read, or write. */
    private static final Command ANY_READ =
            CommandBuilder.command("script", 1).flags(Flag.READONLY).runs(call -> {});

    private static final Command ANY_WRITE =
            CommandBuilder.command("script", 1).flags(Flag.WRITE).runs(call -> {});

    private final ScriptCache scripts = new ScriptCache();
    private final Functions functions = new Functions();
    private final SlowRuns slowRuns;

    public Scripting(Engine engine) {
        slowRuns = new SlowRuns(engine);
        engine.hooks().setLibraries(functions);
        engine.info().add("Memory", fields -> {
            fields.put("used_memory_scripts", scripts.bytes());
            fields.put("number_of_cached_scripts", scripts.count());
            fields.put("number_of_functions", functions.functionCount());
            fields.put("number_of_libraries", functions.libraries().size());
        });
    }

    public ScriptCache scripts() {
        return scripts;
    }

    public Functions functions() {
        return functions;
    }

    public SlowRuns slowRuns() {
        return slowRuns;
    }

    /** The call's keys start at its fourth word, and the other arguments follow them. */
    public void run(Call call, ScriptCache.Script script, int keyCount) {
        admit(call, script.program());
        Invocation.ofScript(call, script, keyCount, slowRuns);
    }

    public void run(Call call, Functions.Found function, int keyCount) {
        admit(call, function.member().program());
        Invocation.ofFunction(call, function, keyCount, slowRuns);
    }

    private static void admit(Call call, Program program) {
        if (!call.client().isNormal()) {
            return;
        }
        Engine engine = call.engine();
        if (program.has(ScriptFlag.NO_CLUSTER) && engine.isClustered()) {
            throw CommandException.error("Can not run script on cluster, 'no-cluster' flag is set.");
        }
        if (!program.has(ScriptFlag.ALLOW_STALE)) {
            for (Gate gate : engine.hooks().gates().members()) {
                gate.admit(call.client(), ANY_READ);
            }
        }
        if (program.declaresFlags && !program.has(ScriptFlag.NO_WRITES)) {
            admitWriter(call, program);
        }
        if (program.wasSlow) {
            call.moveToWorkerIfPossible(() -> {});
        }
    }

    private static void admitWriter(Call call, Program program) {
        Engine engine = call.engine();
        if (call.isOverMemory() && !program.has(ScriptFlag.ALLOW_OOM)) {
            throw new CommandException(OUT_OF_MEMORY);
        }
        if (engine.isFollower() && engine.options().followerReadOnly().get()) {
            throw new CommandException("READONLY You can't write against a read only replica.");
        }
        for (Gate gate : engine.hooks().writeGates().members()) {
            gate.admit(call.client(), ANY_WRITE);
        }
        if (call.command().has(Flag.READONLY)) {
            throw CommandException.error("Can not execute a script with write flag using *_ro command.");
        }
    }

    @Override
    public void stop() {
        slowRuns.killAllKillable();
    }
}
