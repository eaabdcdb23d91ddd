package io.slotwright.node.script.stdlib;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.ArrayList;
import java.util.List;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** Decodes MessagePack. A count in the input reserves nothing: tables grow only as values arrive. */
final class MessagePackReader {
    private static final int MAX_NESTING = 1000;

    private final Arguments args;
    private final LuaString input;
    private int at;

    MessagePackReader(Arguments args, int offset) {
        this.args = args;
        this.input = args.string(1);
        this.at = offset;
        if (offset < 0) {
            throw args.error(
                    "Invalid request to unpack with offset of " + offset + " and limit of " + input.m_length + ".");
        }
        if (offset > input.m_length) {
            throw args.error("Start offset " + offset + " greater than input length " + input.m_length + ".");
        }
    }

    static double unsigned(long bits) {
        return bits >= 0 ? (double) bits : 0x1p64 + (double) bits;
    }

    Varargs readAll() {
        return Values.list(readUpTo(Integer.MAX_VALUE));
    }

    /** The offset of what is left, or -1, and then the values. */
    Varargs readSome(int limit) {
        if (limit == 0 && at == 0) {
            return readAll();
        }
        List<LuaValue> values = readUpTo(limit);
        values.addFirst(LuaInteger.valueOf(at == input.m_length ? -1 : at));
        return Values.list(values);
    }

    private List<LuaValue> readUpTo(int limit) {
        List<LuaValue> values = new ArrayList<>();
        while (at < input.m_length && values.size() < limit) {
            if (values.size() == Machine.MAX_LIST_VALUES) {
                throw args.error(
                        "stack overflow (too many return values at once; use unpack_one or unpack_limit instead.)");
            }
            values.add(read(0));
        }
        return values;
    }

    private LuaValue read(int nesting) {
        if (nesting > MAX_NESTING) {
            throw args.error("stack overflow (MessagePack input is nested too deeply)");
        }
        args.machine().step();
        int tag = (int) bits(1);
        if (tag < 0x80 || tag >= 0xE0) {
            return LuaInteger.valueOf((byte) tag);
        }
        if (tag < 0xC0) {
            return tag >= 0xA0 ? string(tag & 0x1F) : tag >= 0x90 ? list(tag & 0xF, nesting) : map(tag & 0xF, nesting);
        }
        return switch (tag) {
            case 0xC0 -> NIL;
            case 0xC2, 0xC3 -> LuaValue.valueOf(tag == 0xC3);
            case 0xCA -> Values.number(Float.intBitsToFloat((int) bits(4)));
            case 0xCB -> Values.number(Double.longBitsToDouble(bits(8)));
            case 0xCC, 0xCD, 0xCE, 0xCF -> Values.number(unsigned(bits(1 << (tag - 0xCC))));
            case 0xD0 -> LuaInteger.valueOf((byte) bits(1));
            case 0xD1 -> LuaInteger.valueOf((short) bits(2));
            case 0xD2 -> LuaInteger.valueOf((int) bits(4));
            case 0xD3 -> LuaInteger.valueOf(bits(8));
            case 0xD9, 0xDA, 0xDB -> string(bits(1 << (tag - 0xD9)));
            case 0xDC, 0xDD -> list(bits(2 << (tag - 0xDC)), nesting);
            case 0xDE, 0xDF -> map(bits(2 << (tag - 0xDE)), nesting);
            default -> throw args.error("Bad data format in input.");
        };
    }

    private LuaValue list(long count, int nesting) {
        need(count);
        List<LuaValue> items = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            items.add(read(nesting + 1));
        }
        return new Table(items.toArray(new LuaValue[0]));
    }

    private LuaValue map(long count, int nesting) {
        Table table = new Table();
        for (long i = 0; i < count; i++) {
            table.rawset(args.machine().operators().checkedKey(read(nesting + 1)), read(nesting + 1));
        }
        return table;
    }

    private LuaValue string(long length) {
        need(length);
        at += (int) length;
        return input.substring(at - (int) length, at);
    }

    private long bits(int size) {
        need(size);
        long value = 0;
        for (int i = 0; i < size; i++) {
            value = value << 8 | input.luaByte(at++);
        }
        return value;
    }

    private void need(long bytes) {
        if (bytes > input.m_length - at) {
            throw args.error("Missing bytes in input.");
        }
    }
}
