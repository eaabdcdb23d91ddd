package io.slotwright.node.script.lua;

import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaValue;

/** A suspended chain of frames. It needs no thread, because Lua calls do not use the Java stack. */
public final class Coroutine extends LuaValue {
    public enum Status {
        SUSPENDED,
        RUNNING,
        NORMAL,
        DEAD
    }

    final Closure body;
    Status status = Status.SUSPENDED;

    @Nullable
    Frame suspendedAt;
    /** The machine's nesting when it was resumed. A yield from any deeper would have to unwind Java frames. */
    int nesting;

    public Coroutine(Closure body) {
        this.body = body;
    }

    public Status status() {
        return status;
    }

    @Override
    public int type() {
        return TTHREAD;
    }

    @Override
    public String typename() {
        return "thread";
    }
}
