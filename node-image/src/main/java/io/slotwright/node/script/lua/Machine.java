package io.slotwright.node.script.lua;

import org.jspecify.annotations.Nullable;
import org.luaj.vm2.Lua;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/**
 * Runs Lua functions for one script. Tables and functions belong to no machine, so frozen globals and compiled
 * chunks are shared by all threads, and a machine holds nothing but the state of its run.
 */
public final class Machine {
    /** What a run needs from its surroundings. */
    public interface Host {
        /** Called every few thousand steps. Throws {@link Abort} to end the run. */
        void poll();
    }

    /** Lua 5.1's own limits: nested Lua calls, nested calls through Java, and values in one list. */
    private static final int MAX_CALL_DEPTH = 20_000;

    private static final int MAX_NESTING = 200;
    public static final int MAX_LIST_VALUES = 8000;

    private static final int STEPS_PER_POLL = 4096;
    private static final int ASSUMED_BYTES_PER_STEP = 128;
    private static final int BYTES_PER_HEADROOM_CHECK = 8 << 20;

    private final Host host;
    private final Operators operators;
    private @Nullable Frame frame;
    private @Nullable Coroutine coroutine;
    private Varargs outcome = LuaValue.NONE;
    private int nesting;
    private int stepsToPoll = STEPS_PER_POLL;
    private long uncheckedBytes;

    /** The metatable is that of all strings. */
    public Machine(Host host, Table stringMetatable) {
        this.host = host;
        this.operators = new Operators(this, stringMetatable);
    }

    public Host host() {
        return host;
    }

    public Operators operators() {
        return operators;
    }

    public @Nullable Coroutine coroutine() {
        return coroutine;
    }

    /** Calls a function and runs it to its end. */
    public Varargs call(LuaValue function, LuaValue... arguments) {
        Frame caller = frame;
        nest();
        try {
            if (function instanceof Closure closure) {
                return run(enter(new Frame(closure, arguments, 0, arguments.length, caller, true)));
            }
            if (function instanceof Builtin builtin) {
                step();
                return builtin.body.call(new Arguments(this, builtin, arguments, 0, arguments.length));
            }
            return call(operators.callHandler(function), prepend(function, arguments, 0, arguments.length));
        } catch (LuaFault fault) {
            if (frame != null) {
                fault.noteOrigin(frame);
            }
            throw fault;
        } catch (StackOverflowError e) {
            // The limits above come first on the server's threads. Should they not, only the script's own values are at
            // stake.
            throw new Abort("C stack overflow");
        } finally {
            frame = caller;
            nesting--;
        }
    }

    /** Runs a suspended coroutine until it yields or ends, and returns what it passed out. */
    public Varargs resume(Coroutine target, LuaValue[] arguments) {
        Frame resumer = frame;
        Coroutine outer = coroutine;
        nest();
        if (outer != null) {
            outer.status = Coroutine.Status.NORMAL;
        }
        coroutine = target;
        target.status = Coroutine.Status.RUNNING;
        target.nesting = nesting;
        try {
            Frame waiting = target.suspendedAt;
            if (waiting == null) {
                return run(enter(new Frame(target.body, arguments, 0, arguments.length, null, true)));
            }
            target.suspendedAt = null;
            waiting.receive(Values.list(arguments));
            return run(enter(waiting));
        } finally {
            target.status = target.suspendedAt == null ? Coroutine.Status.DEAD : Coroutine.Status.SUSPENDED;
            if (outer != null) {
                outer.status = Coroutine.Status.RUNNING;
            }
            coroutine = outer;
            frame = resumer;
            nesting--;
        }
    }

    /** Suspends the running coroutine as soon as the builtin that asks for it returns. */
    public void suspend() {
        if (coroutine == null || coroutine.nesting != nesting) {
            throw new LuaFault("attempt to yield across metamethod/C-call boundary");
        }
        coroutine.suspendedAt = frame;
    }

    /** Counts one unit of work. Every loop that a script can make long calls this, so that it can be stopped. */
    public void step() {
        if (--stepsToPoll <= 0) {
            stepsToPoll = STEPS_PER_POLL;
            allocate(STEPS_PER_POLL * ASSUMED_BYTES_PER_STEP);
            host.poll();
        }
    }

    /** Announces an allocation whose size a script chose. */
    public void allocate(long bytes) {
        uncheckedBytes += bytes;
        if (uncheckedBytes > BYTES_PER_HEADROOM_CHECK) {
            uncheckedBytes = 0;
            stepsToPoll = Math.min(stepsToPoll, 1);
            Headroom.require(bytes);
        }
    }

    /** An error that names the current line. */
    public LuaFault error(String message) {
        return new LuaFault(position(1) + message);
    }

    /** As in {@code "user_script:3: "}. Level 1 is the running Lua function, and 2 its caller. */
    public String position(int level) {
        Frame at = frameAt(level);
        return at == null ? "" : Compiler.chunkId(at.closure.prototype.source.tojstring()) + ":" + at.line() + ": ";
    }

    public @Nullable Closure functionAt(int level) {
        Frame at = frameAt(level);
        return at == null ? null : at.closure;
    }

    LuaFault typeError(LuaValue value, String action) {
        String name = frame == null ? null : OperandNames.of(frame, value);
        String kind = "a " + value.typename() + " value";
        return error("attempt to " + action + " " + (name == null ? kind : name + " (" + kind + ")"));
    }

    boolean isCallingMethod() {
        return frame != null && OperandNames.isMethodCall(frame);
    }

    private @Nullable Frame frameAt(int level) {
        Frame at = frame;
        for (int i = 1; i < level && at != null; i++) {
            at = at.caller;
        }
        return at;
    }

    private void nest() {
        if (nesting >= MAX_NESTING) {
            throw new LuaFault("C stack overflow");
        }
        nesting++;
    }

    private Frame enter(Frame callee) {
        if (callee.depth > MAX_CALL_DEPTH) {
            throw error("stack overflow");
        }
        frame = callee;
        step();
        return callee;
    }

    private Varargs run(Frame first) {
        Frame current = first;
        while (current != null) {
            int instruction = Interpreter.runToTransfer(this, current);
            int a = Lua.GETARG_A(instruction);
            int b = Lua.GETARG_B(instruction);
            LuaValue[] registers = current.registers;
            int opcode = Lua.GET_OPCODE(instruction);
            if (opcode == Lua.OP_RETURN) {
                current = leave(current, current.results(a, b));
            } else if (opcode == Lua.OP_TFORCALL) {
                current = invoke(current, registers[a], registers, a + 1, 2);
            } else if (b > 0) {
                current = invoke(current, registers[a], registers, a + 1, b - 1);
            } else {
                LuaValue[] arguments = current.takeOpen(a + 1);
                allocate((long) arguments.length * Long.BYTES);
                current = invoke(current, registers[a], arguments, 0, arguments.length);
            }
        }
        Varargs results = outcome;
        outcome = LuaValue.NONE;
        return results;
    }

    /** Returns the frame to go on with, or null when a coroutine has yielded. */
    private @Nullable Frame invoke(Frame caller, LuaValue function, LuaValue[] arguments, int from, int count) {
        if (function instanceof Builtin builtin) {
            Varargs results = builtin.body.call(new Arguments(this, builtin, arguments, from, count));
            if (coroutine != null && coroutine.suspendedAt != null) {
                outcome = results;
                return null;
            }
            caller.receive(results);
            return caller;
        }
        if (function instanceof Closure closure) {
            boolean tail = Lua.GET_OPCODE(caller.instruction()) == Lua.OP_TAILCALL;
            return enter(
                    new Frame(closure, arguments, from, count, tail ? caller.caller : caller, tail && caller.entry));
        }
        return invoke(caller, operators.callHandler(function), prepend(function, arguments, from, count), 0, count + 1);
    }

    private @Nullable Frame leave(Frame callee, Varargs results) {
        Frame caller = callee.caller;
        if (callee.entry || caller == null) {
            outcome = results;
            return null;
        }
        caller.receive(results);
        frame = caller;
        return caller;
    }

    private static LuaValue[] prepend(LuaValue first, LuaValue[] rest, int from, int count) {
        LuaValue[] all = new LuaValue[count + 1];
        all[0] = first;
        System.arraycopy(rest, from, all, 1, count);
        return all;
    }
}
