package io.slotwright.node.script.stdlib;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code struct} table: packs values into C structures and back. One instance walks one format string. */
final class StructLibrary {
    private static final int MAX_INTEGER_BYTES = 32;
    private static final int NATIVE_ALIGNMENT = 8;

    private final Arguments args;
    private final String format;
    private int at;
    private ByteOrder order = ByteOrder.LITTLE_ENDIAN;
    private int alignment = 1;
    private char code;
    private int size;

    private StructLibrary(Arguments args) {
        this.args = args;
        this.format = args.text(1);
    }

    static Table create() {
        return new Table()
                .define("pack", args -> new StructLibrary(args).pack())
                .define("unpack", args -> new StructLibrary(args).unpack())
                .define("size", args -> new StructLibrary(args).totalSize());
    }

    private Varargs pack() {
        Bytes out = new Bytes(args.machine());
        int argument = 2;
        while (nextField()) {
            out.repeat(0, padding(out.length()));
            switch (code) {
                case 'x' -> out.add(0);
                case 'f' -> out.addInteger(Float.floatToRawIntBits((float) args.number(argument++)), size, order);
                case 'd' -> out.addInteger(Double.doubleToRawLongBits(args.number(argument++)), size, order);
                case 's' -> out.add(args.string(argument++)).add(0);
                case 'c' -> {
                    LuaString text = args.string(argument++);
                    args.require(text.m_length >= size, argument, "string too short");
                    out.add(text, 0, size == 0 ? text.m_length : size);
                }
                default -> {
                    double value = args.number(argument++);
                    out.addInteger(value >= 0x1p63 ? (long) (value - 0x1p64) : (long) value, size, order);
                }
            }
        }
        return out.build();
    }

    private Varargs unpack() {
        LuaString data = args.string(2);
        long offset = args.integer(3, 1) - 1L;
        args.require(offset >= 0, 3, "offset must be 1 or greater");
        List<LuaValue> values = new ArrayList<>();
        while (nextField()) {
            offset += padding(offset);
            if (code == 'c' && size == 0) {
                size = previousAsSize(values);
            }
            args.require(size >= 0 && offset + size <= data.m_length, 2, "data string too short");
            if (code != 'x') {
                values.add(read(data, (int) offset));
            }
            offset += size;
        }
        values.add(LuaInteger.valueOf(offset + 1));
        return Values.list(values);
    }

    private int previousAsSize(List<LuaValue> values) {
        LuaValue previous = values.isEmpty() ? NIL : Values.asNumber(values.removeLast());
        if (previous.isnil()) {
            throw args.error("format 'c0' needs a previous size");
        }
        return (int) previous.todouble();
    }

    private LuaValue read(LuaString data, int offset) {
        if (code == 's') {
            int end = data.indexOf((byte) 0, offset);
            if (end < 0) {
                throw args.error("unfinished string in data");
            }
            size = end - offset + 1;
            return data.substring(offset, end);
        }
        if (code == 'c') {
            return data.substring(offset, offset + size);
        }
        long bits = 0;
        for (int i = 0; i < size; i++) {
            bits = bits << 8 | data.luaByte(offset + (order.equals(ByteOrder.BIG_ENDIAN) ? i : size - 1 - i));
        }
        int unused = Math.max(0, Long.SIZE - 8 * size);
        return Values.number(
                switch (code) {
                    case 'f' -> Float.intBitsToFloat((int) bits);
                    case 'd' -> Double.longBitsToDouble(bits);
                    case 'b', 'h', 'i', 'l' -> (double) (bits << unused >> unused);
                    default -> MessagePackReader.unsigned(bits);
                });
    }

    private Varargs totalSize() {
        long total = 0;
        while (nextField()) {
            args.require(code != 's', 1, "options 's' has no fixed size");
            args.require(code != 'c' || size > 0, 1, "options 'c0' has no fixed size");
            total += padding(total) + (long) size;
        }
        return LuaInteger.valueOf(total);
    }

    /** Moves to the next field, applying the byte order and alignment options before it. */
    private boolean nextField() {
        while (at < format.length()) {
            code = format.charAt(at++);
            switch (code) {
                case ' ' -> {}
                case '>' -> order = ByteOrder.BIG_ENDIAN;
                case '<' -> order = ByteOrder.LITTLE_ENDIAN;
                case '!' -> {
                    alignment = count(NATIVE_ALIGNMENT);
                    if (Integer.bitCount(alignment) != 1) {
                        throw args.error("alignment " + alignment + " is not a power of 2");
                    }
                }
                default -> {
                    size = fieldSize();
                    return true;
                }
            }
        }
        return false;
    }

    private int fieldSize() {
        return switch (code) {
            case 'b', 'B', 'x' -> 1;
            case 'h', 'H' -> 2;
            case 'f' -> 4;
            case 'l', 'L', 'T', 'd' -> 8;
            case 's' -> 0;
            case 'c' -> count(1);
            case 'i', 'I' -> {
                int bytes = count(4);
                if (bytes > MAX_INTEGER_BYTES) {
                    throw args.error("integral size " + bytes + " is larger than limit of " + MAX_INTEGER_BYTES);
                }
                yield bytes;
            }
            default -> throw args.bad(1, "invalid format option '" + code + "'");
        };
    }

    private int count(int fallback) {
        int start = at;
        long value = 0;
        while (at < format.length() && format.charAt(at) >= '0' && format.charAt(at) <= '9') {
            value = value * 10 + format.charAt(at++) - '0';
            if (value > Integer.MAX_VALUE) {
                throw args.error("integral size overflow");
            }
        }
        return at == start ? fallback : (int) value;
    }

    private int padding(long offset) {
        return size == 0 || code == 'c' ? 0 : Math.floorMod(-offset, Math.min(size, alignment));
    }
}
