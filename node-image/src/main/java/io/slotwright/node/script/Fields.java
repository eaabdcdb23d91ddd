package io.slotwright.node.script;

import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** The keys of the tables that stand for RESP's other types, and the tables for errors. */
final class Fields {
    static final LuaString OK = Values.string("ok");
    static final LuaString ERROR = Values.string("err");
    /** Marks an error that the statistics have seen. */
    static final LuaString COUNTED = Values.string("ignore_error_stats_update");

    static final LuaString MAP = Values.string("map");
    static final LuaString SET = Values.string("set");
    static final LuaString DOUBLE = Values.string("double");
    static final LuaString BIG_NUMBER = Values.string("big_number");
    static final LuaString VERBATIM = Values.string("verbatim_string");
    static final LuaString FORMAT = Values.string("format");
    static final LuaString STRING = Values.string("string");

    private Fields() {}

    static Table wrap(LuaString field, LuaValue value) {
        Table table = new Table();
        table.rawset(field, value);
        return table;
    }

    static Table error(String codeAndText) {
        return wrap(ERROR, Values.string(codeAndText));
    }

    static Table countedError(String codeAndText) {
        Table error = error(codeAndText);
        error.rawset(COUNTED, LuaValue.TRUE);
        return error;
    }

    static LuaFault fault(String text) {
        return new LuaFault(error("ERR " + text));
    }

    /** The text of an error that ended a run. */
    static String describe(LuaFault fault) {
        if (fault.value() instanceof Table table) {
            LuaString text = Values.asString(table.rawget(ERROR));
            return text == null ? "ERR unknown error" : Values.text(text);
        }
        return "ERR " + (fault.value().isboolean() ? fault.value().tojstring() : fault.getMessage());
    }
}
