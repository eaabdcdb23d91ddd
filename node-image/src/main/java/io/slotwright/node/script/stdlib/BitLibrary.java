package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Builtin;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.HexFormat;
import java.util.function.IntBinaryOperator;
import java.util.function.IntUnaryOperator;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.Varargs;

/** The {@code bit} table: operations on signed 32-bit integers, as LuaBitOp defines them. */
final class BitLibrary {
    private BitLibrary() {}

    static Table create() {
        return new Table()
                .define("tobit", unary(x -> x))
                .define("bnot", unary(x -> ~x))
                .define("bswap", unary(Integer::reverseBytes))
                .define("band", fold((x, y) -> x & y))
                .define("bor", fold((x, y) -> x | y))
                .define("bxor", fold((x, y) -> x ^ y))
                .define("lshift", binary((x, n) -> x << n))
                .define("rshift", binary((x, n) -> x >>> n))
                .define("arshift", binary((x, n) -> x >> n))
                .define("rol", binary(Integer::rotateLeft))
                .define("ror", binary(Integer::rotateRight))
                .define("tohex", BitLibrary::toHex);
    }

    /** Adding 2^52 + 2^51 rounds the number and leaves its low 32 bits at the bottom of the mantissa. */
    private static int bits(Arguments args, int position) {
        return (int) Double.doubleToRawLongBits(args.number(position) + 0x1.8p52);
    }

    private static Builtin.Body unary(IntUnaryOperator operator) {
        return args -> LuaInteger.valueOf(operator.applyAsInt(bits(args, 1)));
    }

    private static Builtin.Body binary(IntBinaryOperator operator) {
        return args -> LuaInteger.valueOf(operator.applyAsInt(bits(args, 1), bits(args, 2)));
    }

    private static Builtin.Body fold(IntBinaryOperator operator) {
        return args -> {
            int result = bits(args, 1);
            for (int i = 2; i <= args.count(); i++) {
                result = operator.applyAsInt(result, bits(args, i));
            }
            return LuaInteger.valueOf(result);
        };
    }

    private static Varargs toHex(Arguments args) {
        long digits = args.count() < 2 ? 8 : bits(args, 2);
        String hex = (digits < 0 ? HexFormat.of().withUpperCase() : HexFormat.of()).toHexDigits(bits(args, 1));
        return Values.string(hex.substring(8 - (int) Math.min(8, Math.abs(digits))));
    }
}
