package io.slotwright.node.script;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.script.lua.Abort;
import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Closure;
import io.slotwright.node.script.lua.Compiler;
import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import io.slotwright.node.script.stdlib.LibraryState;
import io.slotwright.node.script.stdlib.StandardLibrary;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.luaj.vm2.LuaFunction;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** Runs the source of a library, and collects the functions that it registers. */
final class LibraryLoader extends LibraryState {
    private static final long TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    /** A stall of the process must not fail a library that does little. */
    private static final int POLLS_BEFORE_TIMEOUT = 100;

    private static final Pattern NAME = Pattern.compile("\\w+");
    private static final String BAD_NAME =
            " names can only contain letters, numbers, or underscores(_) and must be at least one character long";

    private final Map<String, Library.Member> functions = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    private final boolean timed;
    private final long startNanos = System.nanoTime();
    private long polls;

    private LibraryLoader(boolean timed) {
        super(Globals.FOR_LOADING);
        this.timed = timed;
    }

    /** A library that a primary or a file holds has loaded before, so only a client's is timed. */
    static Library load(Blob source, boolean timed) {
        String name = nameOf(source.slice());
        Closure chunk;
        try {
            chunk = new Closure(
                    Compiler.compile(Shebang.code(source.slice()), Kind.FUNCTION.chunkName), Globals.FOR_LOADING);
        } catch (LuaFault fault) {
            throw CommandException.error("Error compiling function: " + fault.getMessage());
        }
        LibraryLoader loader = new LibraryLoader(timed);
        try {
            new Machine(loader, StandardLibrary.STRING_METATABLE).call(chunk);
        } catch (LuaFault fault) {
            throw CommandException.error("Error registering functions: " + Fields.describe(fault));
        }
        if (loader.functions.isEmpty()) {
            throw CommandException.error("No functions registered");
        }
        chunk.replaceSharedEnvironment(Globals.FOR_FUNCTIONS);
        List<Library.Member> members = List.copyOf(loader.functions.values());
        return new Library(
                name,
                source,
                members,
                members.stream()
                        .anyMatch(member -> member.callback() instanceof Closure closure && closure.keepsState()));
    }

    private static String nameOf(Slice source) {
        if (!Shebang.isIn(source)) {
            throw CommandException.error("Missing library metadata");
        }
        Shebang line = Shebang.parse(source, "Invalid library metadata");
        String name = null;
        for (String option : line.options()) {
            if (!option.toLowerCase(Locale.ROOT).startsWith("name=")) {
                throw CommandException.error("Invalid metadata value given: " + option);
            }
            if (name != null) {
                throw CommandException.error("Invalid metadata value, name argument was given multiple times");
            }
            name = option.substring("name=".length());
        }
        if (name == null) {
            throw CommandException.error("Library name was not given");
        }
        if (!NAME.matcher(name).matches()) {
            throw CommandException.error("Library" + BAD_NAME);
        }
        if (!line.engine().equalsIgnoreCase("lua")) {
            throw CommandException.error("Engine '" + line.engine() + "' not found");
        }
        return name;
    }

    @Override
    public void poll() {
        if (timed && ++polls > POLLS_BEFORE_TIMEOUT && System.nanoTime() - startNanos > TIMEOUT_NANOS) {
            throw new Abort("FUNCTION LOAD timeout");
        }
    }

    /** redis.register_function. */
    static Varargs register(Arguments args) {
        if (!(args.machine().host() instanceof LibraryLoader loader)) {
            throw Fields.fault("redis.register_function can only be called on FUNCTION LOAD command");
        }
        require(args.count() == 1 || args.count() == 2, "wrong number of arguments to redis.register_function");
        Library.Member member = args.count() == 1 ? fromNamed(args.get(1)) : fromPositional(args.get(1), args.get(2));
        require(NAME.matcher(member.program().name).matches(), "Library" + BAD_NAME);
        require(
                loader.functions.putIfAbsent(member.program().name, member) == null,
                "Function already exists in the library");
        return LuaValue.NONE;
    }

    private static Library.Member fromPositional(LuaValue name, LuaValue callback) {
        String text = text(name, "first argument to redis.register_function must be a string");
        require(callback instanceof LuaFunction, "second argument to redis.register_function must be a function");
        return new Library.Member(new Program(Kind.FUNCTION, text, flags(new Table())), null, callback);
    }

    private static Library.Member fromNamed(LuaValue argument) {
        if (!(argument instanceof Table table)) {
            throw Fields.fault(
                    "calling redis.register_function with a single argument is only applicable to Lua table (representing named arguments).");
        }
        Map<String, LuaValue> named = new HashMap<>();
        table.forEach((key, value) -> named.put(
                text(key, "named argument key given to redis.register_function is not a string")
                        .toLowerCase(Locale.ROOT),
                value));
        LuaValue name = named.remove("function_name");
        LuaValue description = named.remove("description");
        LuaValue callback = named.remove("callback");
        LuaValue flags = named.remove("flags");
        require(named.isEmpty(), "unknown argument given to redis.register_function");
        require(
                callback == null || callback instanceof LuaFunction,
                "callback argument given to redis.register_function must be a function");
        if (name == null || callback == null) {
            throw Fields.fault("redis.register_function must get a " + (name == null ? "function name" : "callback")
                    + " argument");
        }
        String mustBeText = " argument given to redis.register_function must be a string";
        return new Library.Member(
                new Program(
                        Kind.FUNCTION,
                        text(name, "function_name" + mustBeText),
                        flags(flags == null ? new Table() : flags)),
                description == null ? null : text(description, "description" + mustBeText),
                callback);
    }

    private static Set<ScriptFlag> flags(LuaValue list) {
        require(
                list instanceof Table,
                "flags argument to redis.register_function must be a table representing function flags");
        Set<ScriptFlag> flags = EnumSet.noneOf(ScriptFlag.class);
        for (int i = 1; !list.rawget(i).isnil(); i++) {
            ScriptFlag flag = ScriptFlag.named(text(list.rawget(i), "unknown flag given"));
            if (flag == null) {
                throw Fields.fault("unknown flag given");
            }
            flags.add(flag);
        }
        return flags;
    }

    private static String text(LuaValue value, String error) {
        LuaString text = Values.asString(value);
        if (text == null) {
            throw Fields.fault(error);
        }
        return Values.text(text);
    }

    private static void require(boolean condition, String error) {
        if (!condition) {
            throw Fields.fault(error);
        }
    }
}
