package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Builtin;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code cjson} table. Each option is a function that sets it when given a value, and returns it. */
final class JsonLibrary {
    /** {@code cjson.null}, which unlike nil can be stored in a table. */
    static final LuaValue JSON_NULL = new LuaValue() {
        @Override
        public int type() {
            return TLIGHTUSERDATA;
        }

        @Override
        public String typename() {
            return "userdata";
        }
    };

    private final Function<Arguments, JsonSettings> settings;

    private JsonLibrary(Function<Arguments, JsonSettings> settings) {
        this.settings = settings;
    }

    static Table create() {
        return new JsonLibrary(args -> LibraryState.of(args).json()).functions();
    }

    private Table functions() {
        return new Table()
                .define("encode", args -> new JsonWriter(onlyArgument(args), settings.apply(args)).encode())
                .define("decode", args -> new JsonReader(onlyArgument(args), settings.apply(args)).decode())
                .define("encode_sparse_array", this::sparseArrays)
                .define("encode_invalid_numbers", this::invalidNumbers)
                .define("encode_max_depth", option((args, current) -> {
                    current.encodeDepth = depth(args, current.encodeDepth);
                    return LuaInteger.valueOf(current.encodeDepth);
                }))
                .define("decode_max_depth", option((args, current) -> {
                    current.decodeDepth = depth(args, current.decodeDepth);
                    return LuaInteger.valueOf(current.decodeDepth);
                }))
                .define("encode_number_precision", option((args, current) -> {
                    current.precision = within(args, 1, 1, 14, current.precision);
                    return LuaInteger.valueOf(current.precision);
                }))
                .define("encode_keep_buffer", option((args, current) -> {
                    current.keepBuffer = flag(args, current.keepBuffer);
                    return LuaValue.valueOf(current.keepBuffer);
                }))
                .define("decode_invalid_numbers", option((args, current) -> {
                    current.decodeInvalidNumbers = flag(args, current.decodeInvalidNumbers);
                    return LuaValue.valueOf(current.decodeInvalidNumbers);
                }))
                .define("new", args -> {
                    JsonSettings own = new JsonSettings();
                    return new JsonLibrary(call -> own).functions();
                })
                .with("null", JSON_NULL)
                .with("_NAME", Values.string("cjson"))
                .with("_VERSION", Values.string("2.1.0"));
    }

    private Builtin.Body option(BiFunction<Arguments, JsonSettings, Varargs> update) {
        return args -> {
            args.require(args.count() <= 1, 2, "found too many arguments");
            return update.apply(args, settings.apply(args));
        };
    }

    private Varargs sparseArrays(Arguments args) {
        JsonSettings current = settings.apply(args);
        current.sparseAsObject = flag(args, current.sparseAsObject);
        current.sparseRatio = within(args, 2, 0, Integer.MAX_VALUE, current.sparseRatio);
        current.sparseSafe = within(args, 3, 0, Integer.MAX_VALUE, current.sparseSafe);
        return Values.list(
                LuaValue.valueOf(current.sparseAsObject),
                LuaInteger.valueOf(current.sparseRatio),
                LuaInteger.valueOf(current.sparseSafe));
    }

    private Varargs invalidNumbers(Arguments args) {
        JsonSettings current = settings.apply(args);
        if (!args.get(1).isnil()) {
            current.invalidNumbersAsNull = Values.same(args.get(1), Values.string("null"));
            current.encodeInvalidNumbers = current.invalidNumbersAsNull || flag(args, false);
        }
        return current.invalidNumbersAsNull ? Values.string("null") : LuaValue.valueOf(current.encodeInvalidNumbers);
    }

    private static Arguments onlyArgument(Arguments args) {
        args.require(args.count() == 1, 1, "expected 1 argument");
        return args;
    }

    private static int depth(Arguments args, int current) {
        return Math.min(JsonSettings.MAX_DEPTH, within(args, 1, 1, Integer.MAX_VALUE, current));
    }

    private static int within(Arguments args, int position, int min, int max, int current) {
        int value = args.integer(position, current);
        args.require(value >= min && value <= max, 1, "expected integer between " + min + " and " + max);
        return value;
    }

    private static boolean flag(Arguments args, boolean current) {
        if (args.get(1).isnil() || args.get(1).isboolean()) {
            return args.get(1).optboolean(current);
        }
        String word = args.text(1);
        args.require(word.equals("on") || word.equals("off"), 1, "invalid option '" + word + "'");
        return word.equals("on");
    }
}
