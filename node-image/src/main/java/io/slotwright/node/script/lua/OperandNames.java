package io.slotwright.node.script.lua;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.Lua;
import org.luaj.vm2.LuaString;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Prototype;

/** Names the variable behind a failed instruction's operand, as in "attempt to index local 'job'". */
final class OperandNames {
    private OperandNames() {}

    static @Nullable String of(Frame frame, LuaValue culprit) {
        int instruction = frame.instruction();
        int a = Lua.GETARG_A(instruction);
        int b = Lua.GETARG_B(instruction);
        int c = Lua.GETARG_C(instruction);
        return switch (Lua.GET_OPCODE(instruction)) {
            case Lua.OP_GETTABUP -> captured(frame.closure.prototype, b);
            case Lua.OP_SETTABUP -> captured(frame.closure.prototype, a);
            case Lua.OP_CALL, Lua.OP_TAILCALL, Lua.OP_SETTABLE -> among(frame, culprit, a);
            case Lua.OP_GETTABLE, Lua.OP_SELF, Lua.OP_UNM, Lua.OP_LEN -> among(frame, culprit, b);
            case Lua.OP_ADD, Lua.OP_SUB, Lua.OP_MUL, Lua.OP_DIV, Lua.OP_MOD, Lua.OP_POW -> among(frame, culprit, b, c);
            case Lua.OP_CONCAT ->
                among(
                        frame,
                        culprit,
                        IntStream.rangeClosed(b, c).map(i -> b + c - i).toArray());
            default -> null;
        };
    }

    static boolean isMethodCall(Frame frame) {
        String callee = name(frame.closure.prototype, frame.pc - 1, Lua.GETARG_A(frame.instruction()));
        return callee != null && callee.startsWith("method");
    }

    private static @Nullable String among(Frame frame, LuaValue culprit, int... operands) {
        for (int operand : operands) {
            if (!Lua.ISK(operand) && Values.same(culprit, frame.registers[operand])) {
                return name(frame.closure.prototype, frame.pc - 1, operand);
            }
        }
        return null;
    }

    private static @Nullable String name(Prototype prototype, int pc, int register) {
        LuaString local = prototype.getlocalname(register + 1, pc);
        if (local != null) {
            return "local '" + Values.text(local) + "'";
        }
        // A temporary holds what the nearest instruction before this one put there.
        for (int at = pc - 1; at >= 0; at--) {
            int instruction = prototype.code[at];
            int opcode = Lua.GET_OPCODE(instruction);
            if (Lua.GETARG_A(instruction) == register && Lua.testAMode(opcode)) {
                return source(prototype, at);
            }
        }
        return null;
    }

    private static @Nullable String source(Prototype prototype, int pc) {
        int instruction = prototype.code[pc];
        int b = Lua.GETARG_B(instruction);
        return switch (Lua.GET_OPCODE(instruction)) {
            case Lua.OP_MOVE -> b < Lua.GETARG_A(instruction) ? name(prototype, pc, b) : null;
            case Lua.OP_GETUPVAL -> captured(prototype, b);
            case Lua.OP_GETTABUP ->
                member(LuaValue.ENV.raweq(prototype.upvalues[b].name) ? "global" : "field", prototype, instruction);
            case Lua.OP_GETTABLE -> member("field", prototype, instruction);
            case Lua.OP_SELF -> member("method", prototype, instruction);
            default -> null;
        };
    }

    private static String captured(Prototype prototype, int index) {
        return "upvalue '" + Values.text(prototype.upvalues[index].name) + "'";
    }

    private static String member(String kind, Prototype prototype, int instruction) {
        int key = Lua.GETARG_C(instruction);
        String name = Lua.ISK(key) && prototype.k[Lua.INDEXK(key)] instanceof LuaString text ? Values.text(text) : "?";
        return kind + " '" + name + "'";
    }
}
