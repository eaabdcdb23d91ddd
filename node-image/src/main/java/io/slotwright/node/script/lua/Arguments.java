package io.slotwright.node.script.lua;

import static org.luaj.vm2.LuaValue.NIL;

import java.util.Arrays;
import org.luaj.vm2.LuaFunction;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** The arguments of one call of a {@link Builtin}, counted from 1, with Lua's checks and their error texts. */
public final class Arguments {
    private final Machine machine;
    private final Builtin callee;
    private final LuaValue[] values;
    private final int offset;
    private final int count;

    Arguments(Machine machine, Builtin callee, LuaValue[] values, int offset, int count) {
        this.machine = machine;
        this.callee = callee;
        this.values = values;
        this.offset = offset;
        this.count = count;
    }

    public Machine machine() {
        return machine;
    }

    public int count() {
        return count;
    }

    /** Nil when it was not given. */
    public LuaValue get(int position) {
        return position <= count ? values[offset + position - 1] : NIL;
    }

    public LuaValue[] from(int position) {
        return Arrays.copyOfRange(values, offset + Math.min(position - 1, count), offset + count);
    }

    public LuaValue any(int position) {
        require(position <= count, position, "value expected");
        return get(position);
    }

    public Table table(int position) {
        if (get(position) instanceof Table table) {
            return table;
        }
        throw wrongType(position, "table");
    }

    public LuaValue function(int position) {
        if (get(position) instanceof LuaFunction function) {
            return function;
        }
        throw wrongType(position, "function");
    }

    public LuaString string(int position) {
        LuaString string = Values.asString(get(position));
        if (string == null) {
            throw wrongType(position, "string");
        }
        return string;
    }

    public String text(int position) {
        return Values.text(string(position));
    }

    public double number(int position) {
        LuaValue number = Values.asNumber(get(position));
        if (number.isnil()) {
            throw wrongType(position, "number");
        }
        return number.todouble();
    }

    public int integer(int position) {
        return (int) number(position);
    }

    public int integer(int position, int fallback) {
        return get(position).isnil() ? fallback : integer(position);
    }

    public void require(boolean condition, int position, String problem) {
        if (!condition) {
            throw bad(position, problem);
        }
    }

    public LuaFault wrongType(int position, String expected) {
        return bad(
                position,
                expected + " expected, got "
                        + (position > count ? "no value" : get(position).typename()));
    }

    public LuaFault bad(int position, String problem) {
        int shown = machine.isCallingMethod() ? position - 1 : position;
        return error("bad argument #" + shown + " to '" + callee.name() + "' (" + problem + ")");
    }

    public LuaFault error(String message) {
        return machine.error(message);
    }
}
