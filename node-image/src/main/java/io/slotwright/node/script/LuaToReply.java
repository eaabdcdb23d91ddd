package io.slotwright.node.script;

import io.slotwright.node.engine.Call;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import org.luaj.vm2.LuaNumber;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** Writes what a script returned as its reply. */
final class LuaToReply {
    private static final int MAX_DEPTH = 1000;

    private final Call call;
    private final Reply reply;
    private final Machine machine;
    private final int scriptProtocol;

    LuaToReply(Call call, Machine machine, int scriptProtocol) {
        this.call = call;
        this.machine = machine;
        this.scriptProtocol = scriptProtocol;
        reply = call.reply();
    }

    void write(LuaValue value, int depth) {
        if (value instanceof LuaString text) {
            machine.allocate(text.m_length);
            reply.bulk(text.m_bytes, text.m_offset, text.m_length);
        } else if (value instanceof LuaNumber) {
            // What C's cast gives on x86, where Java's would saturate.
            reply.integer(Math.abs(value.todouble()) < 0x1p63 ? (long) value.todouble() : Long.MIN_VALUE);
        } else if (value instanceof Table table) {
            writeTable(table, depth + 1);
        } else if (value.isboolean() && scriptProtocol == 3) {
            reply.bool(value.toboolean());
        } else if (value.isboolean() && value.toboolean()) {
            reply.integer(1);
        } else {
            reply.nil();
        }
    }

    private void writeTable(Table table, int depth) {
        // A table that holds itself twice would never end.
        machine.step();
        if (depth > MAX_DEPTH) {
            reply.error("ERR reached lua stack limit");
        } else if (table.isList() || !writeTagged(table, depth)) {
            int size = 0;
            while (!table.rawget(size + 1).isnil()) {
                size++;
            }
            reply.array(size);
            for (int i = 1; i <= size; i++) {
                write(table.rawget(i), depth);
            }
        }
    }

    private boolean writeTagged(Table table, int depth) {
        if (table.rawget(Fields.ERROR) instanceof LuaString text) {
            if (table.rawget(Fields.COUNTED).toboolean()) {
                call.failAgain(Values.text(text));
            } else {
                call.fail(Values.text(text));
            }
        } else if (table.rawget(Fields.OK) instanceof LuaString text) {
            reply.simple(Values.text(text));
        } else if (table.rawget(Fields.DOUBLE) instanceof LuaNumber number) {
            reply.decimal(number.todouble());
        } else if (table.rawget(Fields.BIG_NUMBER) instanceof LuaString digits) {
            reply.bigNumber(Values.text(digits).replace('\r', ' ').replace('\n', ' '));
        } else if (table.rawget(Fields.VERBATIM) instanceof Table parts
                && parts.rawget(Fields.FORMAT) instanceof LuaString format
                && parts.rawget(Fields.STRING) instanceof LuaString text) {
            reply.verbatim(Values.text(format), Values.text(text));
        } else if (table.rawget(Fields.MAP) instanceof Table map) {
            reply.map(map.pairCount());
            map.forEach((key, value) -> {
                write(key, depth);
                write(value, depth);
            });
        } else if (table.rawget(Fields.SET) instanceof Table set) {
            reply.set(set.pairCount());
            set.forEach((member, unused) -> write(member, depth));
        } else {
            return false;
        }
        return true;
    }
}
