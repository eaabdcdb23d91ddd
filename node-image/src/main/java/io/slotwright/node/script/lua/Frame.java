package io.slotwright.node.script.lua;

import static org.luaj.vm2.LuaValue.NIL;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.Lua;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Prototype;
import org.luaj.vm2.Upvaldesc;
import org.luaj.vm2.Varargs;

/** One running call of a Lua function, and the instructions that touch nothing but its registers. */
final class Frame {
    final Closure closure;
    final int[] code;
    final LuaValue[] registers;
    final @Nullable Frame caller;
    final int depth;
    /** Whether Java made this call, so that the interpreter returns when it ends. */
    final boolean entry;

    int pc;

    private final LuaValue[] constants;
    private final Varargs varargs;
    /** The results of the last call or {@code ...} whose number is open, and the register at which they begin. */
    private Varargs openValues = LuaValue.NONE;

    private int openAt;
    private @Nullable Cell @Nullable [] captured;

    Frame(Closure closure, LuaValue[] arguments, int from, int count, @Nullable Frame caller, boolean entry) {
        Prototype prototype = closure.prototype;
        this.closure = closure;
        this.code = prototype.code;
        this.constants = prototype.k;
        this.registers = new LuaValue[prototype.maxstacksize];
        this.caller = caller;
        this.depth = caller == null ? 1 : caller.depth + 1;
        this.entry = entry;
        int named = prototype.numparams;
        for (int i = 0; i < named; i++) {
            registers[i] = i < count ? arguments[from + i] : NIL;
        }
        this.varargs = prototype.is_vararg != 0 && count > named
                ? Values.list(Arrays.copyOfRange(arguments, from + named, from + count))
                : LuaValue.NONE;
    }

    int line() {
        return closure.prototype.lineinfo[Math.max(0, pc - 1)];
    }

    int instruction() {
        return code[Math.max(0, pc - 1)];
    }

    LuaValue constant(int index) {
        return constants[index];
    }

    LuaValue operand(int field) {
        return Lua.ISK(field) ? constants[Lua.INDEXK(field)] : registers[field];
    }

    LuaValue b(int instruction) {
        return operand(Lua.GETARG_B(instruction));
    }

    LuaValue c(int instruction) {
        return operand(Lua.GETARG_C(instruction));
    }

    void skipIf(boolean condition) {
        if (condition) {
            pc++;
        }
    }

    /** Stores {@code wanted} values from a register on; -1 leaves them open for the next instruction. */
    void store(Varargs values, int register, int wanted) {
        if (wanted < 0) {
            openValues = values;
            openAt = register;
        } else if (wanted == 1) {
            registers[register] = values.arg1();
        } else {
            for (int i = 0; i < wanted; i++) {
                registers[register + i] = values.arg(i + 1);
            }
        }
    }

    /** Takes the results of the call that this frame waits for. */
    void receive(Varargs results) {
        int call = instruction();
        if (Lua.GET_OPCODE(call) == Lua.OP_TFORCALL) {
            store(results, Lua.GETARG_A(call) + 3, Lua.GETARG_C(call));
        } else {
            store(results, Lua.GETARG_A(call), Lua.GETARG_C(call) - 1);
        }
    }

    /** The registers from this one on, followed by the open values. */
    LuaValue[] takeOpen(int register) {
        int fixed = openAt - register;
        LuaValue[] all = new LuaValue[fixed + openValues.narg()];
        System.arraycopy(registers, register, all, 0, fixed);
        for (int i = fixed; i < all.length; i++) {
            all[i] = openValues.arg(i - fixed + 1);
        }
        return all;
    }

    Varargs results(int a, int b) {
        return switch (b) {
            case 0 -> a == openAt ? openValues : Values.list(takeOpen(a));
            case 1 -> LuaValue.NONE;
            case 2 -> registers[a];
            default -> Values.list(Arrays.copyOfRange(registers, a, a + b - 1));
        };
    }

    void loadVarargs(int a, int b) {
        store(varargs, a, b - 1);
    }

    void loadBoolean(int a, int instruction) {
        registers[a] = LuaValue.valueOf(Lua.GETARG_B(instruction) != 0);
        skipIf(Lua.GETARG_C(instruction) != 0);
    }

    void testAndSet(int a, int instruction) {
        LuaValue value = b(instruction);
        if (value.toboolean() == (Lua.GETARG_C(instruction) != 0)) {
            registers[a] = value;
        } else {
            pc++;
        }
    }

    void setItems(int a, int instruction) {
        int batch = Lua.GETARG_C(instruction) == 0 ? Lua.GETARG_Ax(code[pc++]) : Lua.GETARG_C(instruction);
        int first = (batch - 1) * Lua.LFIELDS_PER_FLUSH + 1;
        int count = Lua.GETARG_B(instruction);
        Table table = (Table) registers[a];
        if (count == 0) {
            LuaValue[] items = takeOpen(a + 1);
            table.setItems(first, items, 0, items.length);
        } else {
            table.setItems(first, registers, a + 1, count);
        }
    }

    void countOn(int a, int offset) {
        double step = registers[a + 2].todouble();
        double next = registers[a].todouble() + step;
        double limit = registers[a + 1].todouble();
        if (step > 0 ? next <= limit : next >= limit) {
            registers[a] = Values.number(next);
            registers[a + 3] = registers[a];
            pc += offset;
        }
    }

    void iterateOn(int a, int offset) {
        if (!registers[a + 1].isnil()) {
            registers[a] = registers[a + 1];
            pc += offset;
        }
    }

    /** A jump that leaves a block names its first register plus one, so that a loop's next turn gets new variables. */
    void jump(int a, int offset) {
        pc += offset;
        if (a > 0 && captured != null) {
            for (int i = a - 1; i < captured.length; i++) {
                Cell cell = captured[i];
                if (cell != null) {
                    cell.detach();
                    captured[i] = null;
                }
            }
        }
    }

    Closure newClosure(int index) {
        Prototype prototype = closure.prototype.p[index];
        Cell[] cells = new Cell[prototype.upvalues.length];
        for (int i = 0; i < cells.length; i++) {
            Upvaldesc variable = prototype.upvalues[i];
            cells[i] = variable.instack ? capture(variable.idx) : closure.cells[variable.idx];
        }
        return closure.nested(prototype, cells);
    }

    private Cell capture(int register) {
        if (captured == null) {
            captured = new Cell[registers.length];
        }
        Cell cell = captured[register];
        if (cell == null) {
            cell = new Cell(registers, register);
            captured[register] = cell;
        }
        return cell;
    }
}
