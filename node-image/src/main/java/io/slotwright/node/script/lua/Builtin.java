package io.slotwright.node.script.lua;

import org.luaj.vm2.LuaFunction;
import org.luaj.vm2.Varargs;

/** A function written in Java. It holds no state of a run, so all threads share it. */
public final class Builtin extends LuaFunction {
    @FunctionalInterface
    public interface Body {
        Varargs call(Arguments arguments);
    }

    private final String name;
    final Body body;

    public Builtin(String name, Body body) {
        this.name = name;
        this.body = body;
    }

    @Override
    public String name() {
        return name;
    }
}
