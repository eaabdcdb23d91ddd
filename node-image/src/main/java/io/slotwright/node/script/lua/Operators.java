package io.slotwright.node.script.lua;

import static org.luaj.vm2.LuaValue.NIL;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.Lua;
import org.luaj.vm2.LuaDouble;
import org.luaj.vm2.LuaFunction;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaNil;
import org.luaj.vm2.LuaNumber;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;

/** Lua 5.1's operators, with their coercions and metamethods. */
public final class Operators {
    private static final int MAX_METATABLE_CHAIN = 100;

    private final Machine machine;
    private final Table stringMetatable;

    Operators(Machine machine, Table stringMetatable) {
        this.machine = machine;
        this.stringMetatable = stringMetatable;
    }

    public @Nullable Table metatable(LuaValue value) {
        if (value instanceof Table table) {
            return table.metatable();
        }
        return value instanceof LuaString ? stringMetatable : null;
    }

    public LuaValue handler(LuaValue value, LuaString event) {
        Table metatable = metatable(value);
        return metatable == null ? NIL : metatable.rawget(event);
    }

    public LuaValue index(LuaValue container, LuaValue key) {
        if (container instanceof Table table) {
            LuaValue value = table.rawget(key);
            if (!(value instanceof LuaNil) || table.metatable() == null) {
                return value;
            }
        }
        return inherited(container, key);
    }

    private LuaValue inherited(LuaValue container, LuaValue key) {
        LuaValue current = container;
        for (int i = 0; i < MAX_METATABLE_CHAIN; i++) {
            LuaValue handler = handler(current, LuaValue.INDEX);
            if (handler instanceof LuaFunction) {
                return machine.call(handler, current, key).arg1();
            }
            if (handler.isnil()) {
                if (current instanceof Table) {
                    return NIL;
                }
                throw machine.typeError(current, "index");
            }
            current = handler;
            LuaValue value = current instanceof Table table ? table.rawget(key) : NIL;
            if (!value.isnil()) {
                return value;
            }
        }
        throw machine.error("loop in gettable");
    }

    void assign(LuaValue container, LuaValue key, LuaValue value) {
        LuaValue current = container;
        for (int i = 0; i < MAX_METATABLE_CHAIN; i++) {
            LuaValue handler = handler(current, LuaValue.NEWINDEX);
            if (current instanceof Table table) {
                if (table.isFrozen()) {
                    throw machine.error("Attempt to modify a readonly table");
                }
                if (handler.isnil() || !table.rawget(key).isnil()) {
                    table.rawset(checkedKey(key), value);
                    return;
                }
            } else if (handler.isnil()) {
                throw machine.typeError(current, "index");
            }
            if (handler instanceof LuaFunction) {
                machine.call(handler, current, key, value);
                return;
            }
            current = handler;
        }
        throw machine.error("loop in settable");
    }

    public LuaValue checkedKey(LuaValue key) {
        if (key instanceof LuaNil || (key instanceof LuaDouble && Double.isNaN(key.todouble()))) {
            throw machine.error("table index is " + (key.isnil() ? "nil" : "NaN"));
        }
        return key;
    }

    LuaValue callHandler(LuaValue callee) {
        if (handler(callee, LuaValue.CALL) instanceof LuaFunction handler) {
            return handler;
        }
        throw machine.typeError(callee, "call");
    }

    LuaValue arithmetic(int opcode, LuaValue left, LuaValue right) {
        LuaValue x = Values.asNumber(left);
        LuaValue y = Values.asNumber(right);
        if (x instanceof LuaNumber && y instanceof LuaNumber) {
            return Values.number(compute(opcode, x.todouble(), y.todouble()));
        }
        LuaValue handler = eitherHandler(left, right, event(opcode));
        if (handler.isnil()) {
            throw machine.typeError(x.isnil() ? left : right, "perform arithmetic on");
        }
        return machine.call(handler, left, right).arg1();
    }

    private static double compute(int opcode, double x, double y) {
        return switch (opcode) {
            case Lua.OP_ADD -> x + y;
            case Lua.OP_SUB -> x - y;
            case Lua.OP_MUL -> x * y;
            case Lua.OP_DIV -> x / y;
            case Lua.OP_MOD -> x - Math.floor(x / y) * y;
            case Lua.OP_POW -> Math.pow(x, y);
            default -> -x;
        };
    }

    private static LuaString event(int opcode) {
        return switch (opcode) {
            case Lua.OP_ADD -> LuaValue.ADD;
            case Lua.OP_SUB -> LuaValue.SUB;
            case Lua.OP_MUL -> LuaValue.MUL;
            case Lua.OP_DIV -> LuaValue.DIV;
            case Lua.OP_MOD -> LuaValue.MOD;
            case Lua.OP_POW -> LuaValue.POW;
            default -> LuaValue.UNM;
        };
    }

    LuaValue length(LuaValue value) {
        if (value instanceof Table || value instanceof LuaString) {
            return LuaInteger.valueOf(value.rawlen());
        }
        throw machine.typeError(value, "get length of");
    }

    /** Joins the registers first to last, which are temporaries and may be overwritten. */
    LuaValue concatenate(LuaValue[] registers, int first, int last) {
        int end = last;
        while (end > first) {
            int start = end;
            while (start > first && isText(registers[start]) && isText(registers[start - 1])) {
                start--;
            }
            if (start < end) {
                registers[start] = join(registers, start, end);
                end = start;
            } else {
                registers[end - 1] = concatenateByHandler(registers[end - 1], registers[end]);
                end--;
            }
        }
        return registers[first];
    }

    private LuaValue join(LuaValue[] registers, int first, int last) {
        long length = 0;
        for (int i = first; i <= last; i++) {
            registers[i] = Objects.requireNonNull(Values.asString(registers[i]));
            length += registers[i].rawlen();
        }
        Bytes joined = new Bytes(machine, length);
        for (int i = first; i <= last; i++) {
            joined.add((LuaString) registers[i]);
        }
        return joined.build();
    }

    private LuaValue concatenateByHandler(LuaValue left, LuaValue right) {
        LuaValue handler = eitherHandler(left, right, LuaValue.CONCAT);
        if (handler.isnil()) {
            throw machine.typeError(isText(left) ? right : left, "concatenate");
        }
        return machine.call(handler, left, right).arg1();
    }

    private static boolean isText(LuaValue value) {
        return value instanceof LuaString || value instanceof LuaNumber;
    }

    boolean equal(LuaValue left, LuaValue right) {
        if (Values.same(left, right)) {
            return true;
        }
        LuaValue handler = left instanceof Table ? sharedHandler(left, right, LuaValue.EQ) : NIL;
        return !handler.isnil() && holds(handler, left, right);
    }

    public boolean less(LuaValue left, LuaValue right) {
        if (left instanceof LuaNumber && right instanceof LuaNumber) {
            return left.todouble() < right.todouble();
        }
        if (left instanceof LuaString x && right instanceof LuaString y) {
            return compare(x, y) < 0;
        }
        return holds(orderHandler(left, right), left, right);
    }

    boolean lessOrEqual(LuaValue left, LuaValue right) {
        if (left instanceof LuaNumber && right instanceof LuaNumber) {
            return left.todouble() <= right.todouble();
        }
        if (left instanceof LuaString x && right instanceof LuaString y) {
            return compare(x, y) <= 0;
        }
        LuaValue handler = sharedHandler(left, right, LuaValue.LE);
        return handler.isnil() ? !holds(orderHandler(left, right), right, left) : holds(handler, left, right);
    }

    private static int compare(LuaString x, LuaString y) {
        return Arrays.compareUnsigned(
                x.m_bytes, x.m_offset, x.m_offset + x.m_length, y.m_bytes, y.m_offset, y.m_offset + y.m_length);
    }

    private LuaValue orderHandler(LuaValue left, LuaValue right) {
        LuaValue handler = sharedHandler(left, right, LuaValue.LT);
        if (!handler.isnil()) {
            return handler;
        }
        throw machine.error(
                left.type() == right.type()
                        ? "attempt to compare two " + left.typename() + " values"
                        : "attempt to compare " + left.typename() + " with " + right.typename());
    }

    private boolean holds(LuaValue handler, LuaValue first, LuaValue second) {
        return machine.call(handler, first, second).arg1().toboolean();
    }

    private LuaValue eitherHandler(LuaValue left, LuaValue right, LuaString event) {
        LuaValue handler = handler(left, event);
        return handler.isnil() ? handler(right, event) : handler;
    }

    private LuaValue sharedHandler(LuaValue left, LuaValue right, LuaString event) {
        LuaValue handler = handler(left, event);
        return left.type() == right.type() && Values.same(handler, handler(right, event)) ? handler : NIL;
    }
}
