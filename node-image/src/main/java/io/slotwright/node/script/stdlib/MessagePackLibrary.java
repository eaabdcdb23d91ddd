package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.nio.ByteOrder;
import java.util.stream.IntStream;
import org.luaj.vm2.LuaBoolean;
import org.luaj.vm2.LuaNumber;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code cmsgpack} table, and its encoder. */
final class MessagePackLibrary {
    /** A table nested deeper is written as nil, which also ends a cycle. */
    private static final int MAX_NESTING = 16;

    private final Machine machine;
    private final Bytes out;

    private MessagePackLibrary(Machine machine) {
        this.machine = machine;
        this.out = new Bytes(machine);
    }

    static Table create() {
        return new Table()
                .define("pack", MessagePackLibrary::pack)
                .define("unpack", args -> new MessagePackReader(args, 0).readAll())
                .define("unpack_one", args -> new MessagePackReader(args, args.integer(2, 0)).readSome(1))
                .define(
                        "unpack_limit",
                        args -> new MessagePackReader(args, args.integer(3, 0)).readSome(args.integer(2)))
                .with("_NAME", Values.string("cmsgpack"))
                .with("_VERSION", Values.string("lua-cmsgpack 0.4.0"));
    }

    private static Varargs pack(Arguments args) {
        args.require(args.count() > 0, 0, "MessagePack pack needs input.");
        MessagePackLibrary encoder = new MessagePackLibrary(args.machine());
        for (LuaValue value : args.from(1)) {
            encoder.write(value, 0);
        }
        return encoder.out.build();
    }

    private void write(LuaValue value, int nesting) {
        machine.step();
        switch (value) {
            case LuaString text -> {
                if (text.m_length >= 32 && text.m_length <= 0xFF) {
                    tagged(0xD9, text.m_length, 1);
                } else {
                    header(text.m_length, 0xA0, 32, 0xDA);
                }
                out.add(text);
            }
            case LuaNumber number -> writeNumber(number.todouble());
            case LuaBoolean truth -> out.add(truth.v ? 0xC3 : 0xC2);
            case Table table when nesting < MAX_NESTING -> writeTable(table, nesting + 1);
            default -> out.add(0xC0);
        }
    }

    private void writeTable(Table table, int nesting) {
        int count = table.pairCount();
        boolean list = count == table.rawlen()
                && IntStream.rangeClosed(1, count)
                        .noneMatch(i -> table.rawget(i).isnil());
        header(count, list ? 0x90 : 0x80, 16, list ? 0xDC : 0xDE);
        table.forEach((key, value) -> {
            if (!list) {
                write(key, nesting);
            }
            write(value, nesting);
        });
    }

    private void writeNumber(double value) {
        if (value == Math.rint(value) && value >= -0x1p63 && value < 0x1p63) {
            writeInteger((long) value);
        } else if ((float) value == value) {
            tagged(0xCA, Float.floatToRawIntBits((float) value), 4);
        } else {
            tagged(0xCB, Double.doubleToRawLongBits(value), 8);
        }
    }

    private void writeInteger(long value) {
        if (value >= -32 && value < 128) {
            out.add((int) value);
            return;
        }
        int bits = value < 0 ? 65 - Long.numberOfLeadingZeros(~value) : 64 - Long.numberOfLeadingZeros(value);
        int sizeClass = bits <= 8 ? 0 : bits <= 16 ? 1 : bits <= 32 ? 2 : 3;
        tagged((value < 0 ? 0xD0 : 0xCC) + sizeClass, value, 1 << sizeClass);
    }

    /** A count inside the tag if it is small, else 16 bits after the wide tag, else 32 after the next one. */
    private void header(int count, int shortTag, int shortLimit, int wideTag) {
        if (count < shortLimit) {
            out.add(shortTag | count);
        } else if (count <= 0xFFFF) {
            tagged(wideTag, count, 2);
        } else {
            tagged(wideTag + 1, count, 4);
        }
    }

    private void tagged(int tag, long value, int size) {
        out.add(tag).addInteger(value, size, ByteOrder.BIG_ENDIAN);
    }
}
