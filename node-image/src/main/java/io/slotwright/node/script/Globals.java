package io.slotwright.node.script;

import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import io.slotwright.node.script.stdlib.StandardLibrary;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** The read-only tables of globals that Lua code runs in. */
final class Globals {
    static final LuaString KEYS = Values.string("KEYS");
    static final LuaString ARGV = Values.string("ARGV");

    private static final Table STRICT = new Table()
            .define("__index", args -> {
                throw args.error("Script attempted to access nonexistent global variable '" + args.text(2) + "'");
            })
            .freeze();

    static final Table FOR_FUNCTIONS = withRedis().freeze();
    /** While a library loads it may do nothing but register its functions. */
    static final Table FOR_LOADING = new Table()
            .with(
                    "redis",
                    RedisLibrary.basics()
                            .define("register_function", LibraryLoader::register)
                            .withMetatable(STRICT))
            .withMetatable(STRICT)
            .freeze();

    private Globals() {}

    /** Each thread has its own, in which it rebinds KEYS and ARGV. */
    static Table newForScripts() {
        return withRedis()
                .with("KEYS", LuaValue.FALSE)
                .with("ARGV", LuaValue.FALSE)
                .freeze();
    }

    private static Table withRedis() {
        return StandardLibrary.globals().with("redis", RedisLibrary.create()).withMetatable(STRICT);
    }
}
