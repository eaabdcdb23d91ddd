package io.slotwright.node.script.stdlib;

import static org.luaj.vm2.LuaValue.NIL;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Bytes;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.Arrays;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaNumber;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code table} table. As in Lua 5.1, it ignores metamethods. */
final class TableLibrary {
    private TableLibrary() {}

    static Table create() {
        return new Table()
                .define("concat", TableLibrary::concat)
                .define("foreach", TableLibrary::visitPairs)
                .define("foreachi", TableLibrary::visitItems)
                .define("getn", args -> LuaInteger.valueOf(args.table(1).rawlen()))
                .define("insert", TableLibrary::insert)
                .define("maxn", TableLibrary::largestKey)
                .define("remove", TableLibrary::remove)
                .define("setn", args -> {
                    throw args.error("'setn' is obsolete");
                })
                .define("sort", TableLibrary::sort);
    }

    private static Varargs concat(Arguments args) {
        LuaString separator = args.get(2).isnil() ? LuaValue.EMPTYSTRING : args.string(2);
        Table table = args.table(1);
        int last = args.integer(4, table.rawlen());
        Bytes joined = new Bytes(args.machine());
        for (long i = args.integer(3, 1); i <= last; i++) {
            LuaValue item = table.rawget((int) i);
            LuaString text = Values.asString(item);
            if (text == null) {
                throw args.error("invalid value (" + item.typename() + ") at index " + i + " in table for 'concat'");
            }
            joined.add(text).add(i < last ? separator : LuaValue.EMPTYSTRING);
        }
        return joined.build();
    }

    private static Varargs visitPairs(Arguments args) {
        Table table = args.table(1);
        LuaValue visitor = args.function(2);
        for (Varargs pair = table.after(NIL); pair != null && !pair.isnil(1); pair = table.after(pair.arg1())) {
            LuaValue result =
                    args.machine().call(visitor, pair.arg1(), pair.arg(2)).arg1();
            if (!result.isnil()) {
                return result;
            }
        }
        return LuaValue.NONE;
    }

    private static Varargs visitItems(Arguments args) {
        Table table = args.table(1);
        LuaValue visitor = args.function(2);
        int length = table.rawlen();
        for (int i = 1; i <= length; i++) {
            LuaValue result = args.machine()
                    .call(visitor, LuaInteger.valueOf(i), table.rawget(i))
                    .arg1();
            if (!result.isnil()) {
                return result;
            }
        }
        return LuaValue.NONE;
    }

    private static Varargs insert(Arguments args) {
        Table table = args.table(1);
        if (args.count() != 2 && args.count() != 3) {
            throw args.error("wrong number of arguments to 'insert'");
        }
        int end = table.rawlen() + 1;
        int position = args.count() == 2 ? end : args.integer(2);
        for (int i = end; i > position; i--) {
            args.machine().step();
            table.rawset(i, table.rawget(i - 1));
        }
        table.rawset(position, args.get(args.count()));
        return LuaValue.NONE;
    }

    private static Varargs remove(Arguments args) {
        Table table = args.table(1);
        int last = table.rawlen();
        int position = args.integer(2, last);
        if (position < 1 || position > last) {
            return LuaValue.NONE;
        }
        LuaValue removed = table.rawget(position);
        for (int i = position; i < last; i++) {
            table.rawset(i, table.rawget(i + 1));
        }
        table.rawset(last, NIL);
        return removed;
    }

    private static Varargs largestKey(Arguments args) {
        double[] largest = {0};
        args.table(1).forEach((key, value) -> {
            if (key instanceof LuaNumber) {
                largest[0] = Math.max(largest[0], key.todouble());
            }
        });
        return Values.number(largest[0]);
    }

    private static Varargs sort(Arguments args) {
        Table table = args.table(1);
        LuaValue order = args.get(2).isnil() ? NIL : args.function(2);
        Machine machine = args.machine();
        LuaValue[] items = new LuaValue[table.rawlen()];
        Arrays.setAll(items, i -> table.rawget(i + 1));
        try {
            Arrays.sort(items, (x, y) -> precedes(machine, order, x, y) ? -1 : precedes(machine, order, y, x) ? 1 : 0);
        } catch (IllegalArgumentException inconsistent) {
            throw args.error("invalid order function for sorting");
        }
        for (int i = 0; i < items.length; i++) {
            table.rawset(i + 1, items[i]);
        }
        return LuaValue.NONE;
    }

    private static boolean precedes(Machine machine, LuaValue order, LuaValue first, LuaValue second) {
        machine.step();
        return order.isnil()
                ? machine.operators().less(first, second)
                : machine.call(order, first, second).arg1().toboolean();
    }
}
