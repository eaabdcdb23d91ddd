package io.slotwright.node.script.stdlib;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Abort;
import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Builtin;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.Closure;
import io.slotwright.node.script.lua.Compiler;
import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaFunction;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** Lua 5.1's global functions, less those that touch files. */
final class BaseLibrary {
    private static final LuaString ERROR_FIELD = Values.string("err");
    private static final Builtin NEXT = new Builtin("next", BaseLibrary::next);
    private static final Builtin NEXT_ITEM = new Builtin("ipairs", BaseLibrary::nextItem);

    private BaseLibrary() {}

    static Table create() {
        return new Table()
                .with("_VERSION", Values.string("Lua 5.1"))
                .with("next", NEXT)
                .define("assert", BaseLibrary::verify)
                .define("collectgarbage", BaseLibrary::collectGarbage)
                .define("error", BaseLibrary::raise)
                .define("gcinfo", args -> LuaValue.ZERO)
                .define("getfenv", BaseLibrary::getEnvironment)
                .define("getmetatable", BaseLibrary::getMetatable)
                .define("ipairs", args -> Values.list(NEXT_ITEM, args.table(1), LuaValue.ZERO))
                .define("load", BaseLibrary::loadPieces)
                .define(
                        "loadstring",
                        args -> load(args, args.string(1), args.text(args.get(2).isnil() ? 1 : 2)))
                .define("pairs", args -> Values.list(NEXT, args.table(1), NIL))
                .define("pcall", BaseLibrary::protectedCall)
                .define("rawequal", args -> LuaValue.valueOf(Values.same(args.any(1), args.any(2))))
                .define("rawget", args -> args.table(1).rawget(args.any(2)))
                .define("rawset", BaseLibrary::rawSet)
                .define("select", BaseLibrary::select)
                .define("setfenv", BaseLibrary::setEnvironment)
                .define("setmetatable", BaseLibrary::setMetatable)
                .define("tonumber", BaseLibrary::toNumber)
                .define("tostring", BaseLibrary::toText)
                .define("type", args -> Values.string(args.any(1).typename()))
                .define("unpack", BaseLibrary::unpack)
                .define("xpcall", BaseLibrary::handledCall);
    }

    private static Varargs verify(Arguments args) {
        if (!args.any(1).toboolean()) {
            throw args.error(args.get(2).isnil() ? "assertion failed!" : args.text(2));
        }
        return Values.list(args.from(1));
    }

    /** The JVM owns the heap, so there is nothing to tune or to count. */
    private static Varargs collectGarbage(Arguments args) {
        String option = args.get(1).isnil() ? "collect" : args.text(1);
        return switch (option) {
            case "step" -> LuaValue.TRUE;
            case "collect", "count", "stop", "restart", "setpause", "setstepmul" -> LuaValue.ZERO;
            default -> throw args.bad(1, "invalid option '" + option + "'");
        };
    }

    private static Varargs raise(Arguments args) {
        int level = args.integer(2, 1);
        if (level > 0 && Values.asString(args.get(1)) != null) {
            throw new LuaFault(args.machine().position(level) + args.text(1));
        }
        throw new LuaFault(args.get(1));
    }

    private static Varargs protectedCall(Arguments args) {
        LuaValue function = args.any(1);
        try {
            return LuaValue.varargsOf(LuaValue.TRUE, args.machine().call(function, args.from(2)));
        } catch (LuaFault fault) {
            // Redis raises its errors as tables, but scripts written before version 7 expect their text.
            LuaValue error = caught(fault);
            LuaValue text = error instanceof Table table ? table.rawget(ERROR_FIELD) : NIL;
            return Values.list(LuaValue.FALSE, text.isstring() ? text : error);
        }
    }

    private static Varargs handledCall(Arguments args) {
        LuaValue handler = args.any(2);
        try {
            return LuaValue.varargsOf(LuaValue.TRUE, args.machine().call(args.get(1)));
        } catch (LuaFault fault) {
            try {
                return Values.list(
                        LuaValue.FALSE,
                        args.machine().call(handler, caught(fault)).arg1());
            } catch (LuaFault second) {
                caught(second);
                return Values.list(LuaValue.FALSE, Values.string("error in error handling"));
            }
        }
    }

    /** The value of an error that a script may catch. Any other is thrown on. */
    static LuaValue caught(LuaFault fault) {
        if (fault instanceof Abort) {
            throw fault;
        }
        return fault.value();
    }

    private static Varargs getEnvironment(Arguments args) {
        Closure function = environmentOwner(args, args.get(1).isnil() ? LuaValue.ONE : args.get(1));
        return function == null ? LibraryState.of(args).globals() : function.environment();
    }

    private static Varargs setEnvironment(Arguments args) {
        Table environment = args.table(2);
        if (args.get(1) instanceof Builtin) {
            throw args.error("'setfenv' cannot change environment of given object");
        }
        Closure function = environmentOwner(args, args.get(1));
        if (function == null) {
            LibraryState.of(args).setGlobals(environment);
            return LuaValue.NONE;
        }
        function.setEnvironment(environment);
        return function;
    }

    /** Null stands for the run's own globals: level 0, or a builtin. */
    private static @Nullable Closure environmentOwner(Arguments args, LuaValue target) {
        if (target instanceof LuaFunction) {
            return target instanceof Closure closure ? closure : null;
        }
        if (Values.asNumber(target).isnil()) {
            throw args.wrongType(1, "number");
        }
        int level = Values.asNumber(target).toint();
        args.require(level >= 0, 1, "level must be non-negative");
        Closure function = level == 0 ? null : args.machine().functionAt(level);
        args.require(level == 0 || function != null, 1, "invalid level");
        return function;
    }

    private static Varargs getMetatable(Arguments args) {
        Table metatable = args.machine().operators().metatable(args.any(1));
        if (metatable == null) {
            return NIL;
        }
        LuaValue disguise = metatable.rawget(LuaValue.METATABLE);
        return disguise.isnil() ? metatable : disguise;
    }

    private static Varargs setMetatable(Arguments args) {
        Table table = args.table(1);
        args.require(
                args.count() > 1 && (args.get(2).isnil() || args.get(2) instanceof Table), 2, "nil or table expected");
        if (!args.machine().operators().handler(table, LuaValue.METATABLE).isnil()) {
            throw args.error("cannot change a protected metatable");
        }
        return table.withMetatable(args.get(2) instanceof Table metatable ? metatable : null);
    }

    private static Varargs loadPieces(Arguments args) {
        LuaValue reader = args.function(1);
        Bytes source = new Bytes(args.machine());
        while (args.machine().call(reader).arg1() instanceof LuaString piece && piece.m_length > 0) {
            source.add(piece);
        }
        return load(args, source.build(), args.get(2).isnil() ? "=(load)" : args.text(2));
    }

    private static Varargs load(Arguments args, LuaString source, String chunkName) {
        try {
            return new Closure(
                    Compiler.compile(source, chunkName), LibraryState.of(args).globals());
        } catch (LuaFault fault) {
            return Values.list(NIL, caught(fault));
        }
    }

    private static Varargs next(Arguments args) {
        Varargs pair = args.table(1).after(args.get(2));
        if (pair == null) {
            throw new LuaFault("invalid key to 'next'");
        }
        return pair;
    }

    private static Varargs nextItem(Arguments args) {
        int key = args.integer(2) + 1;
        LuaValue value = args.table(1).rawget(key);
        return value.isnil() ? LuaValue.NONE : LuaValue.varargsOf(LuaInteger.valueOf(key), value);
    }

    private static Varargs rawSet(Arguments args) {
        Table table = args.table(1);
        table.rawset(args.machine().operators().checkedKey(args.any(2)), args.any(3));
        return table;
    }

    private static Varargs select(Arguments args) {
        if (args.get(1) instanceof LuaString text && text.m_length > 0 && text.luaByte(0) == '#') {
            return LuaInteger.valueOf(args.count() - 1);
        }
        int wanted = args.integer(1);
        int first = wanted < 0 ? args.count() + wanted : Math.min(wanted, args.count());
        args.require(first >= 1, 1, "index out of range");
        return Values.list(args.from(first + 1));
    }

    private static Varargs toNumber(Arguments args) {
        int base = args.integer(2, 10);
        if (base == 10) {
            return Values.asNumber(args.any(1));
        }
        String digits = args.text(1).strip();
        args.require(base >= 2 && base <= 36, 2, "base out of range");
        double value = 0;
        for (int i = base == 16 && digits.matches("0[xX].+") ? 2 : 0; i < digits.length(); i++) {
            int digit = Character.digit(digits.charAt(i), base);
            if (digit < 0) {
                return NIL;
            }
            value = value * base + digit;
        }
        return digits.isEmpty() ? NIL : Values.number(Math.min(value, 0x1p64));
    }

    private static Varargs toText(Arguments args) {
        LuaValue value = args.any(1);
        LuaValue handler = args.machine().operators().handler(value, LuaValue.TOSTRING);
        if (!handler.isnil()) {
            return args.machine().call(handler, value).arg1();
        }
        return switch (value.type()) {
            case LuaValue.TSTRING, LuaValue.TNUMBER -> args.string(1);
            case LuaValue.TNIL, LuaValue.TBOOLEAN -> Values.string(value.tojstring());
            case LuaValue.TLIGHTUSERDATA -> Values.string("userdata: (nil)");
            default -> Values.string("%s: 0x%08x".formatted(value.typename(), System.identityHashCode(value)));
        };
    }

    private static Varargs unpack(Arguments args) {
        Table table = args.table(1);
        int first = args.integer(2, 1);
        long count = Math.max(0, (long) args.integer(3, table.rawlen()) - first + 1);
        if (count + args.count() > Machine.MAX_LIST_VALUES) {
            throw args.error("too many results to unpack");
        }
        LuaValue[] values = new LuaValue[(int) count];
        Arrays.setAll(values, i -> table.rawget(first + i));
        return Values.list(values);
    }
}
