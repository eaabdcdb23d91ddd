package io.slotwright.node.script.stdlib;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.FloatFormat;
import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Table;
import java.util.HexFormat;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaNumber;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** {@code cjson.encode}. Strings are bytes, not text, so a general JSON library would refuse or alter them. */
final class JsonWriter {
    private final Arguments args;
    private final JsonSettings settings;
    private final Bytes out;

    JsonWriter(Arguments args, JsonSettings settings) {
        this.args = args;
        this.settings = settings;
        this.out = new Bytes(args.machine());
    }

    LuaString encode() {
        write(args.get(1), 0);
        return out.build();
    }

    private void write(LuaValue value, int depth) {
        args.machine().step();
        switch (value.type()) {
            case LuaValue.TSTRING -> writeString((LuaString) value);
            case LuaValue.TNUMBER -> writeNumber(value);
            case LuaValue.TBOOLEAN -> out.add(value.tojstring());
            case LuaValue.TNIL, LuaValue.TLIGHTUSERDATA -> out.add("null");
            case LuaValue.TTABLE -> writeTable((Table) value, depth + 1);
            default -> throw unsupported(value, "type not supported");
        }
    }

    private void writeTable(Table table, int depth) {
        if (depth > settings.encodeDepth) {
            throw args.error("Cannot serialise, excessive nesting (" + depth + ")");
        }
        int length = arrayLength(table);
        if (length > 0) {
            for (int i = 1; i <= length; i++) {
                out.add(i == 1 ? '[' : ',');
                write(table.rawget(i), depth);
            }
            out.add(']');
            return;
        }
        int start = out.add('{').length();
        table.forEach((key, value) -> {
            out.add(out.length() > start ? "," : "");
            writeKey(key);
            write(value, depth);
        });
        out.add('}');
    }

    /** The largest key if all are positive integers, else 0: the table is then written as an object. */
    private int arrayLength(Table table) {
        int largest = 0;
        long count = 0;
        for (Varargs pair = table.after(NIL); pair != null && !pair.isnil(1); pair = table.after(pair.arg1())) {
            if (!(pair.arg1() instanceof LuaInteger key) || key.v < 1) {
                return 0;
            }
            largest = Math.max(largest, key.v);
            count++;
        }
        boolean sparse =
                settings.sparseRatio > 0 && largest > count * settings.sparseRatio && largest > settings.sparseSafe;
        if (sparse && !settings.sparseAsObject) {
            throw unsupported(table, "excessively sparse array");
        }
        return sparse ? 0 : largest;
    }

    private void writeKey(LuaValue key) {
        if (key instanceof LuaString text) {
            writeString(text);
        } else if (key instanceof LuaNumber) {
            out.add('"');
            writeNumber(key);
            out.add('"');
        } else {
            throw unsupported(key, "table key must be a number or string");
        }
        out.add(':');
    }

    private void writeNumber(LuaValue number) {
        double value = number.todouble();
        if (!Double.isFinite(value) && !settings.encodeInvalidNumbers) {
            throw unsupported(number, "must not be NaN or Inf");
        }
        if (!Double.isFinite(value) && settings.invalidNumbersAsNull) {
            out.add("null");
        } else {
            out.add(Double.isNaN(value) ? "nan" : FloatFormat.general(value, settings.precision));
        }
    }

    private void writeString(LuaString text) {
        out.add('"');
        for (int i = 0; i < text.m_length; i++) {
            int c = text.luaByte(i);
            int escape = c > '\\' ? -1 : JsonReader.ESCAPED.indexOf(c);
            if (escape >= 0) {
                out.add('\\').add(JsonReader.ESCAPE_LETTERS.charAt(escape));
            } else if (c < ' ' || c == 127) {
                out.add("\\u00").add(HexFormat.of().toHexDigits((byte) c));
            } else {
                out.add(c);
            }
        }
        out.add('"');
    }

    private LuaFault unsupported(LuaValue value, String reason) {
        return args.error("Cannot serialise " + value.typename() + ": " + reason);
    }
}
