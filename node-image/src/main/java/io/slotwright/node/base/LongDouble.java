package io.slotwright.node.base;

import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * The arithmetic of INCRBYFLOAT and HINCRBYFLOAT. Redis does it in x86's 80-bit floats and stores the printed result,
 * so the same digits need the same rounding: to a 64-bit significand after each step.
 */
public final class LongDouble {
    private static final int SIGNIFICAND_BITS = 64;
    private static final int MAX_DECIMAL_EXPONENT = 4932;
    private static final int MAX_TEXT_BYTES = 5 * 1024;
    private static final int PRINTED_DECIMALS = 17;
    private static final double BITS_PER_DIGIT = Math.log(10) / Math.log(2);

    private LongDouble() {}

    public static boolean isValid(Slice text) {
        return finiteValue(text) != null || Double.isInfinite(Doubles.parseOrNaN(text));
    }

    /** The printed sum. Refuses what is no number, and a sum that is not finite. */
    public static String add(Slice left, Slice right) {
        if (!isValid(left) || !isValid(right)) {
            throw CommandException.notAFloat();
        }
        BigDecimal first = finiteValue(left);
        BigDecimal second = finiteValue(right);
        BigDecimal sum = first == null || second == null ? null : round(first).add(round(second));
        if (sum == null || exponent(sum) > MAX_DECIMAL_EXPONENT) {
            throw CommandException.error("increment would produce NaN or Infinity");
        }
        return round(sum)
                .setScale(PRINTED_DECIMALS, RoundingMode.HALF_EVEN)
                .stripTrailingZeros()
                .toPlainString();
    }

    private static @Nullable BigDecimal finiteValue(Slice text) {
        if (text.length() >= MAX_TEXT_BYTES) {
            return null;
        }
        try {
            BigDecimal value = new BigDecimal(text.text());
            if (value.signum() == 0) {
                return BigDecimal.ZERO;
            }
            return Math.abs(exponent(value)) > MAX_DECIMAL_EXPONENT ? null : value;
        } catch (NumberFormatException notDecimal) {
            double value = Doubles.parseOrNaN(text);
            return Double.isFinite(value) ? new BigDecimal(value) : null;
        }
    }

    private static long exponent(BigDecimal value) {
        return (long) value.precision() - value.scale() - 1;
    }

    private static BigDecimal round(BigDecimal value) {
        if (value.signum() == 0) {
            return BigDecimal.ZERO;
        }
        int shift = SIGNIFICAND_BITS + 8 - (int) ((double) exponent(value) * BITS_PER_DIGIT);
        shift -= timesPowerOfTwo(value, shift).toBigInteger().abs().bitLength() - SIGNIFICAND_BITS;
        return timesPowerOfTwo(timesPowerOfTwo(value, shift).setScale(0, RoundingMode.HALF_EVEN), -shift);
    }

    private static BigDecimal timesPowerOfTwo(BigDecimal value, int power) {
        return value.multiply(power >= 0 ? BigDecimal.TWO.pow(power) : new BigDecimal("0.5").pow(-power));
    }
}
