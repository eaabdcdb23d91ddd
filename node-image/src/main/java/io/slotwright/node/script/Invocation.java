package io.slotwright.node.script;

import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.script.lua.Closure;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import org.luaj.vm2.LuaValue;

/** Hands a call's keys and arguments to Lua code. */
final class Invocation {
    private static final int FIRST_KEY = 3;

    private Invocation() {}

    static void ofScript(Call call, ScriptCache.Script script, int keyCount, SlowRuns slowRuns) {
        Workspace workspace = Workspace.own();
        Table globals = workspace.scriptGlobals;
        globals.rebind(Globals.KEYS, list(call, FIRST_KEY, FIRST_KEY + keyCount));
        globals.rebind(
                Globals.ARGV, list(call, FIRST_KEY + keyCount, call.args().count()));
        new Run(call, script.program(), globals, workspace, slowRuns)
                .execute(new Closure(script.code(), globals), LuaValue.NOVALS);
    }

    static void ofFunction(Call call, Functions.Found function, int keyCount, SlowRuns slowRuns) {
        Library.Member member = function.member();
        Run run = new Run(call, member.program(), Globals.FOR_FUNCTIONS, Workspace.own(), slowRuns);
        Table keys = list(call, FIRST_KEY, FIRST_KEY + keyCount);
        Table arguments = list(call, FIRST_KEY + keyCount, call.args().count());
        if (!function.library().keepsState()) {
            run.execute(member.callback(), keys, arguments);
            return;
        }
        // A run takes no further lock of the store, so this one is always the last and cannot deadlock.
        synchronized (function.library()) {
            run.execute(member.callback(), keys, arguments);
        }
    }

    private static Table list(Call call, int from, int to) {
        LuaValue[] items = new LuaValue[to - from];
        for (int i = from; i < to; i++) {
            Slice word = call.arg(i);
            items[i - from] = Values.copyOf(word.array(), word.offset(), word.length());
        }
        return new Table(items);
    }
}
