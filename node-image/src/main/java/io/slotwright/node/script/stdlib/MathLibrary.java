package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Builtin;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.lua.Values;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.luaj.vm2.LuaInteger;
import org.luaj.vm2.LuaValue;
import org.luaj.vm2.Varargs;

/** The {@code math} table. */
final class MathLibrary {
    private MathLibrary() {}

    static Table create() {
        return new Table()
                .with("pi", Values.number(Math.PI))
                .with("huge", Values.number(Double.POSITIVE_INFINITY))
                .define("abs", unary(Math::abs))
                .define("acos", unary(Math::acos))
                .define("asin", unary(Math::asin))
                .define("atan", unary(Math::atan))
                .define("atan2", binary(Math::atan2))
                .define("ceil", unary(Math::ceil))
                .define("cos", unary(Math::cos))
                .define("cosh", unary(Math::cosh))
                .define("deg", unary(Math::toDegrees))
                .define("exp", unary(Math::exp))
                .define("floor", unary(Math::floor))
                .define("fmod", binary((x, y) -> x % y))
                .define("frexp", MathLibrary::mantissaAndExponent)
                .define("ldexp", args -> Values.number(Math.scalb(args.number(1), args.integer(2))))
                .define("log", unary(Math::log))
                .define("log10", unary(Math::log10))
                .define("max", args -> fold(args, (best, next) -> next > best ? next : best))
                .define("min", args -> fold(args, (best, next) -> next < best ? next : best))
                .define("mod", binary((x, y) -> x % y))
                .define("modf", MathLibrary::wholeAndFraction)
                .define("pow", binary(Math::pow))
                .define("rad", unary(Math::toRadians))
                .define("random", MathLibrary::random)
                .define("randomseed", args -> {
                    LibraryState.of(args).seed((int) (long) args.number(1));
                    return LuaValue.NONE;
                })
                .define("sin", unary(Math::sin))
                .define("sinh", unary(Math::sinh))
                .define("sqrt", unary(Math::sqrt))
                .define("tan", unary(Math::tan))
                .define("tanh", unary(Math::tanh));
    }

    private static Builtin.Body unary(DoubleUnaryOperator function) {
        return args -> Values.number(function.applyAsDouble(args.number(1)));
    }

    private static Builtin.Body binary(DoubleBinaryOperator function) {
        return args -> Values.number(function.applyAsDouble(args.number(1), args.number(2)));
    }

    private static Varargs fold(Arguments args, DoubleBinaryOperator pick) {
        double best = args.number(1);
        for (int i = 2; i <= args.count(); i++) {
            best = pick.applyAsDouble(best, args.number(i));
        }
        return Values.number(best);
    }

    private static Varargs mantissaAndExponent(Arguments args) {
        double value = args.number(1);
        // Scaling first gives a subnormal number its true exponent.
        int shift = Math.abs(value) < Double.MIN_NORMAL ? 64 : 0;
        int exponent =
                value == 0 || !Double.isFinite(value) ? 0 : Math.getExponent(Math.scalb(value, shift)) + 1 - shift;
        return Values.list(Values.number(Math.scalb(value, -exponent)), LuaInteger.valueOf(exponent));
    }

    private static Varargs wholeAndFraction(Arguments args) {
        double value = args.number(1);
        double whole = value < 0 ? Math.ceil(value) : Math.floor(value);
        return Values.list(Values.number(whole), Values.number(Double.isInfinite(value) ? 0 : value - whole));
    }

    private static Varargs random(Arguments args) {
        double fraction = LibraryState.of(args).random();
        if (args.count() == 0) {
            return Values.number(fraction);
        }
        if (args.count() > 2) {
            throw args.error("wrong number of arguments");
        }
        double low = args.count() == 1 ? 1 : args.integer(1);
        double high = args.integer(args.count());
        args.require(low <= high, args.count(), "interval is empty");
        return Values.number(Math.floor(fraction * (high - low + 1)) + low);
    }
}
