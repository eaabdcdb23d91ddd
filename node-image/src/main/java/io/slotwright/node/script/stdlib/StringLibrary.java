package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.Closure;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code string} table. */
final class StringLibrary {
    private StringLibrary() {}

    static Table create() {
        return new Table()
                .define("byte", StringLibrary::codes)
                .define("char", StringLibrary::fromCodes)
                .define("dump", StringLibrary::dump)
                .define("find", StringSearch::find)
                .define("format", StringFormat::format)
                .define("gfind", StringSearch::matchAll)
                .define("gmatch", StringSearch::matchAll)
                .define("gsub", StringSearch::replace)
                .define("len", args -> LuaInteger.valueOf(args.string(1).m_length))
                .define("lower", args -> translate(args, c -> c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c))
                .define("match", StringSearch::match)
                .define("rep", StringLibrary::repeat)
                .define("reverse", StringLibrary::reverse)
                .define("sub", StringLibrary::slice)
                .define("upper", args -> translate(args, c -> c >= 'a' && c <= 'z' ? c - ('a' - 'A') : c));
    }

    /** A negative position counts from the end. */
    static int absolute(int position, LuaString string) {
        return position >= 0 ? position : Math.max(0, string.m_length + position + 1);
    }

    private static Varargs slice(Arguments args) {
        LuaString string = args.string(1);
        int first = Math.max(1, absolute(args.integer(2), string));
        int last = Math.min(string.m_length, absolute(args.integer(3, -1), string));
        if (first > last) {
            return LuaValue.EMPTYSTRING;
        }
        args.machine().allocate(last - first);
        return string.substring(first - 1, last);
    }

    private static Varargs codes(Arguments args) {
        LuaString string = args.string(1);
        int given = absolute(args.integer(2, 1), string);
        int first = Math.max(1, given);
        int count = Math.max(0, Math.min(string.m_length, absolute(args.integer(3, given), string)) - first + 1);
        if (count > Machine.MAX_LIST_VALUES) {
            throw args.error("stack overflow (string slice too long)");
        }
        LuaValue[] codes = new LuaValue[count];
        Arrays.setAll(codes, i -> LuaInteger.valueOf(string.luaByte(first - 1 + i)));
        return Values.list(codes);
    }

    private static Varargs fromCodes(Arguments args) {
        Bytes result = new Bytes(args.machine(), args.count());
        for (int i = 1; i <= args.count(); i++) {
            int code = args.integer(i);
            args.require(code >= 0 && code <= 255, i, "invalid value");
            result.add(code);
        }
        return result.build();
    }

    /** Redis refuses to load what this returns, so the signature of a binary chunk is all that a script can use. */
    private static Varargs dump(Arguments args) {
        if (!(args.function(1) instanceof Closure)) {
            throw args.error("unable to dump given function");
        }
        return Values.string("\033LuaQ");
    }

    private static Varargs repeat(Arguments args) {
        LuaString string = args.string(1);
        int times = string.m_length == 0 ? 0 : Math.max(0, args.integer(2));
        Bytes result = new Bytes(args.machine(), (long) times * string.m_length);
        for (int i = 0; i < times; i++) {
            result.add(string);
        }
        return result.build();
    }

    private static Varargs reverse(Arguments args) {
        LuaString string = args.string(1);
        Bytes result = new Bytes(args.machine(), string.m_length);
        for (int i = string.m_length - 1; i >= 0; i--) {
            result.add(string.luaByte(i));
        }
        return result.build();
    }

    private static Varargs translate(Arguments args, IntUnaryOperator mapping) {
        LuaString string = args.string(1);
        Bytes result = new Bytes(args.machine(), string.m_length);
        for (int i = 0; i < string.m_length; i++) {
            result.add(mapping.applyAsInt(string.luaByte(i)));
        }
        return result.build();
    }
}
