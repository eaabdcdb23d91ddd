package io.slotwright.node.script.lua;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.Set;
import org.luaj.vm2.Lua;
import org.luaj.vm2.LuaFunction;
import org.luaj.vm2.Prototype;

/** A function written in Lua, with its captured variables and, as in Lua 5.1, its own table of globals. */
public final class Closure extends LuaFunction {
    final Prototype prototype;
    final Cell[] cells;
    private Cell environment;

    Closure(Prototype prototype, Cell[] cells, Cell environment) {
        this.prototype = prototype;
        this.cells = cells;
        this.environment = environment;
    }

    /** A compiled chunk, ready to call. Its one captured variable is the table of globals. */
    public Closure(Prototype chunk, Table environment) {
        this(chunk, new Cell(environment));
    }

    private Closure(Prototype chunk, Cell environment) {
        this(chunk, new Cell[] {environment}, environment);
    }

    Closure nested(Prototype inner, Cell[] captured) {
        return new Closure(inner, captured, environment);
    }

    /** Gives new globals to this function and to all that it has made. */
    public void replaceSharedEnvironment(Table replacement) {
        environment.set(replacement);
    }

    public Table environment() {
        return (Table) environment.get();
    }

    /** The compiler reaches globals through a variable named _ENV. A new cell leaves other functions as they were. */
    public void setEnvironment(Table replacement) {
        environment = new Cell(replacement);
        for (int i = 0; i < cells.length; i++) {
            if (ENV.raweq(prototype.upvalues[i].name)) {
                cells[i] = environment;
            }
        }
    }

    /** Whether one call can leave something behind for the next, so that two must not run at once. */
    public boolean keepsState() {
        Set<Closure> seen = new HashSet<>(Set.of(this));
        Deque<Closure> pending = new ArrayDeque<>(seen);
        while (!pending.isEmpty()) {
            Closure closure = pending.pop();
            if (changesCaptured(closure.prototype)) {
                return true;
            }
            for (Cell cell : closure.cells) {
                if (cell.get() instanceof Table table && !table.isFrozen()) {
                    return true;
                }
                if (cell.get() instanceof Closure captured && seen.add(captured)) {
                    pending.push(captured);
                }
            }
        }
        return false;
    }

    private static boolean changesCaptured(Prototype prototype) {
        return Arrays.stream(prototype.code).anyMatch(instruction -> Lua.GET_OPCODE(instruction) == Lua.OP_SETUPVAL)
                || Arrays.asList(prototype.k).contains(Values.string("setfenv"))
                || Arrays.stream(prototype.p).anyMatch(Closure::changesCaptured);
    }
}
