package io.slotwright.node.script.lua;

import static org.luaj.vm2.Lua.GETARG_B;
import static org.luaj.vm2.Lua.GETARG_Bx;
import static org.luaj.vm2.Lua.GETARG_C;
import static org.luaj.vm2.Lua.GETARG_sBx;
import static org.luaj.vm2.LuaValue.NIL;

import java.util.Arrays;
import org.luaj.vm2.Lua;
import org.luaj.vm2.LuaValue;

/** Executes the register code that LuaJ's compiler emits, within one frame. */
final class Interpreter {
    private Interpreter() {}

    /** Runs until a call or a return, and hands that instruction to the machine. */
    static int runToTransfer(Machine machine, Frame frame) {
        Operators operators = machine.operators();
        LuaValue[] r = frame.registers;
        Cell[] cells = frame.closure.cells;
        while (true) {
            int i = frame.code[frame.pc++];
            int a = Lua.GETARG_A(i);
            int opcode = Lua.GET_OPCODE(i);
            switch (opcode) {
                case Lua.OP_MOVE -> r[a] = r[GETARG_B(i)];
                case Lua.OP_LOADK -> r[a] = frame.constant(GETARG_Bx(i));
                case Lua.OP_LOADKX -> r[a] = frame.constant(Lua.GETARG_Ax(frame.code[frame.pc++]));
                case Lua.OP_LOADBOOL -> frame.loadBoolean(a, i);
                case Lua.OP_LOADNIL -> Arrays.fill(r, a, a + GETARG_B(i) + 1, NIL);
                case Lua.OP_GETUPVAL -> r[a] = cells[GETARG_B(i)].get();
                case Lua.OP_SETUPVAL -> cells[GETARG_B(i)].set(r[a]);
                case Lua.OP_GETTABUP -> r[a] = operators.index(cells[GETARG_B(i)].get(), frame.c(i));
                case Lua.OP_GETTABLE -> r[a] = operators.index(frame.b(i), frame.c(i));
                case Lua.OP_SETTABUP -> operators.assign(cells[a].get(), frame.b(i), frame.c(i));
                case Lua.OP_SETTABLE -> operators.assign(r[a], frame.b(i), frame.c(i));
                case Lua.OP_NEWTABLE -> r[a] = new Table();
                case Lua.OP_SELF -> {
                    r[a + 1] = frame.b(i);
                    r[a] = operators.index(r[a + 1], frame.c(i));
                }
                case Lua.OP_ADD, Lua.OP_SUB, Lua.OP_MUL, Lua.OP_DIV, Lua.OP_MOD, Lua.OP_POW ->
                    r[a] = operators.arithmetic(opcode, frame.b(i), frame.c(i));
                case Lua.OP_UNM -> r[a] = operators.arithmetic(opcode, frame.b(i), frame.b(i));
                case Lua.OP_NOT -> r[a] = LuaValue.valueOf(!frame.b(i).toboolean());
                case Lua.OP_LEN -> r[a] = operators.length(frame.b(i));
                case Lua.OP_CONCAT -> r[a] = operators.concatenate(r, GETARG_B(i), GETARG_C(i));
                case Lua.OP_EQ -> frame.skipIf(operators.equal(frame.b(i), frame.c(i)) != (a != 0));
                case Lua.OP_LT -> frame.skipIf(operators.less(frame.b(i), frame.c(i)) != (a != 0));
                case Lua.OP_LE -> frame.skipIf(operators.lessOrEqual(frame.b(i), frame.c(i)) != (a != 0));
                case Lua.OP_TEST -> frame.skipIf(r[a].toboolean() != (GETARG_C(i) != 0));
                case Lua.OP_TESTSET -> frame.testAndSet(a, i);
                case Lua.OP_FORPREP -> prepareCount(machine, frame, a, GETARG_sBx(i));
                case Lua.OP_JMP, Lua.OP_FORLOOP, Lua.OP_TFORLOOP -> branch(machine, frame, opcode, a, GETARG_sBx(i));
                case Lua.OP_SETLIST -> frame.setItems(a, i);
                case Lua.OP_CLOSURE -> r[a] = frame.newClosure(GETARG_Bx(i));
                case Lua.OP_VARARG -> frame.loadVarargs(a, GETARG_B(i));
                case Lua.OP_CALL, Lua.OP_TAILCALL, Lua.OP_TFORCALL, Lua.OP_RETURN -> {
                    return i;
                }
                default -> throw new IllegalStateException("unknown Lua opcode " + opcode);
            }
        }
    }

    private static void branch(Machine machine, Frame frame, int opcode, int a, int offset) {
        machine.step();
        switch (opcode) {
            case Lua.OP_FORLOOP -> frame.countOn(a, offset);
            case Lua.OP_TFORLOOP -> frame.iterateOn(a, offset);
            default -> frame.jump(a, offset);
        }
    }

    private static void prepareCount(Machine machine, Frame frame, int a, int offset) {
        LuaValue[] r = frame.registers;
        LuaValue first = bound(machine, r[a], "initial value");
        r[a + 1] = bound(machine, r[a + 1], "limit");
        r[a + 2] = bound(machine, r[a + 2], "step");
        r[a] = Values.number(first.todouble() - r[a + 2].todouble());
        frame.pc += offset;
    }

    private static LuaValue bound(Machine machine, LuaValue value, String role) {
        LuaValue number = Values.asNumber(value);
        if (number.isnil()) {
            throw machine.error("'for' " + role + " must be a number");
        }
        return number;
    }
}
