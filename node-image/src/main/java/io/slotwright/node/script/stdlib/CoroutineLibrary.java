package io.slotwright.node.script.stdlib;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Builtin;
import io.slotwright.node.script.lua.Closure;
import io.slotwright.node.script.lua.Coroutine;
import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.Locale;
import java.util.Objects;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code coroutine} table. */
final class CoroutineLibrary {
    private CoroutineLibrary() {}

    static Table create() {
        return new Table()
                .define("create", CoroutineLibrary::start)
                .define("resume", CoroutineLibrary::protectedResume)
                .define(
                        "running",
                        args -> Objects.requireNonNullElse(args.machine().coroutine(), NIL))
                .define("status", args -> Values.string(status(coroutine(args))))
                .define("wrap", args -> {
                    Coroutine coroutine = start(args);
                    return new Builtin("wrap", call -> resume(call.machine(), coroutine, call.from(1)));
                })
                .define("yield", args -> {
                    args.machine().suspend();
                    return Values.list(args.from(1));
                });
    }

    private static Coroutine start(Arguments args) {
        if (args.get(1) instanceof Closure body) {
            return new Coroutine(body);
        }
        throw args.bad(1, "Lua function expected");
    }

    private static Coroutine coroutine(Arguments args) {
        if (args.get(1) instanceof Coroutine coroutine) {
            return coroutine;
        }
        throw args.bad(1, "coroutine expected");
    }

    private static String status(Coroutine coroutine) {
        return coroutine.status().name().toLowerCase(Locale.ROOT);
    }

    private static Varargs protectedResume(Arguments args) {
        Coroutine coroutine = coroutine(args);
        try {
            return LuaValue.varargsOf(LuaValue.TRUE, resume(args.machine(), coroutine, args.from(2)));
        } catch (LuaFault fault) {
            return Values.list(LuaValue.FALSE, BaseLibrary.caught(fault));
        }
    }

    private static Varargs resume(Machine machine, Coroutine coroutine, LuaValue[] arguments) {
        if (coroutine.status() != Coroutine.Status.SUSPENDED) {
            throw new LuaFault("cannot resume " + status(coroutine) + " coroutine");
        }
        return machine.resume(coroutine, arguments);
    }
}
