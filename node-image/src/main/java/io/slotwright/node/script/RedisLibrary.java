package io.slotwright.node.script;

import io.slotwright.node.base.Log;
import io.slotwright.node.base.Version;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code redis} table. */
final class RedisLibrary {
    private static final List<Log.Level> LEVELS =
            List.of(Log.Level.DEBUG, Log.Level.VERBOSE, Log.Level.NOTICE, Log.Level.WARNING);

    private RedisLibrary() {}

    /** The part that needs no client. */
    static Table basics() {
        Table redis = new Table().define("log", RedisLibrary::log).with("REDIS_VERSION", Values.string(Version.REDIS));
        int version = Stream.of(Version.REDIS.split("\\.", -1))
                .mapToInt(Integer::parseInt)
                .reduce(0, (high, low) -> high << 8 | low);
        LEVELS.forEach(level -> redis.with("LOG_" + level.name(), Values.number(LEVELS.indexOf(level))));
        return redis.with("REDIS_VERSION_NUM", Values.number(version));
    }

    static Table create() {
        return basics().define("call", args -> run(args).command(args, true))
                .define("pcall", args -> run(args).command(args, false))
                .define("acl_check_cmd", args -> LuaValue.valueOf(run(args).isPermitted(args)))
                .define("setresp", RedisLibrary::setProtocol)
                .define("set_repl", RedisLibrary::setTargets)
                .define("sha1hex", RedisLibrary::digest)
                .define("error_reply", RedisLibrary::errorReply)
                .define(
                        "status_reply",
                        args -> isOneString(args) ? Fields.wrap(Fields.OK, args.get(1)) : wrongArguments())
                .define("replicate_commands", args -> LuaValue.TRUE)
                // Outside the debugger these two do nothing in Redis either.
                .define("breakpoint", args -> LuaValue.FALSE)
                .define("debug", args -> LuaValue.NONE)
                .with("REPL_NONE", Values.number(0))
                .with("REPL_AOF", Values.number(Effects.TO_AOF))
                .with("REPL_SLAVE", Values.number(Effects.TO_FOLLOWERS))
                .with("REPL_REPLICA", Values.number(Effects.TO_FOLLOWERS))
                .with("REPL_ALL", Values.number(Effects.TO_ALL));
    }

    private static Run run(Arguments args) {
        return (Run) args.machine().host();
    }

    private static boolean isOneString(Arguments args) {
        return args.count() == 1 && args.get(1) instanceof LuaString;
    }

    private static Table wrongArguments() {
        return Fields.error("ERR wrong number or type of arguments");
    }

    private static Varargs errorReply(Arguments args) {
        if (!isOneString(args)) {
            return wrongArguments();
        }
        String given = args.text(1);
        int end = given.length();
        while (end > 0 && (given.charAt(end - 1) == '\r' || given.charAt(end - 1) == '\n')) {
            end--;
        }
        String text = given.substring(given.startsWith("-") ? 1 : 0, end);
        return Fields.error(text.contains(" ") ? text : "ERR " + text);
    }

    private static Varargs digest(Arguments args) {
        if (args.count() != 1) {
            throw Fields.fault("wrong number of arguments");
        }
        LuaString text = Objects.requireNonNullElse(Values.asString(args.get(1)), LuaValue.EMPTYSTRING);
        return Values.string(Sha1.hex(text.m_bytes, text.m_offset, text.m_length));
    }

    private static Varargs setProtocol(Arguments args) {
        if (args.count() != 1) {
            throw Fields.fault("redis.setresp() requires one argument.");
        }
        int version = Values.asNumber(args.get(1)).toint();
        if (version != 2 && version != 3) {
            throw Fields.fault("RESP version must be 2 or 3.");
        }
        run(args).setProtocol(version);
        return LuaValue.NONE;
    }

    private static Varargs setTargets(Arguments args) {
        if (args.count() != 1) {
            throw Fields.fault("redis.set_repl() requires one argument.");
        }
        int targets = Values.asNumber(args.get(1)).toint();
        if ((targets & ~Effects.TO_ALL) != 0) {
            throw Fields.fault("Invalid replication flags. Use REPL_AOF, REPL_REPLICA, REPL_ALL or REPL_NONE.");
        }
        run(args).setEffectTargets(targets);
        return LuaValue.NONE;
    }

    private static Varargs log(Arguments args) {
        if (args.count() < 2) {
            throw Fields.fault("redis.log() requires two arguments or more.");
        }
        LuaValue level = Values.asNumber(args.get(1));
        if (level.isnil()) {
            throw Fields.fault("First argument must be a number (log level).");
        }
        if (level.toint() < 0 || level.toint() >= LEVELS.size()) {
            throw Fields.fault("Invalid debug level.");
        }
        Log.write(
                LEVELS.get(level.toint()),
                Stream.of(args.from(2))
                        .map(Values::asString)
                        .filter(Objects::nonNull)
                        .map(Values::text)
                        .collect(Collectors.joining(" ")));
        return LuaValue.NONE;
    }
}
