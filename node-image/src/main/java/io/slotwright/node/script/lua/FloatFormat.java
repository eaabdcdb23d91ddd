package io.slotwright.node.script.lua;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** C's {@code %e}, {@code %f} and {@code %g}, which round the exact binary value where Java rounds its decimal form. */
public final class FloatFormat {
    private FloatFormat() {}

    public static String fixed(double value, int precision) {
        if (!Double.isFinite(value)) {
            return notFinite(value);
        }
        return sign(value)
                + magnitude(value).setScale(precision, RoundingMode.HALF_EVEN).toPlainString();
    }

    public static String scientific(double value, int precision) {
        if (!Double.isFinite(value)) {
            return notFinite(value);
        }
        return sign(value) + withExponent(rounded(value, precision + 1), precision + 1);
    }

    public static String general(double value, int precision) {
        if (!Double.isFinite(value)) {
            return notFinite(value);
        }
        if (precision >= 14 && value == Math.rint(value) && Math.abs(value) < 1e14) {
            return Long.toString((long) value);
        }
        int digits = Math.max(precision, 1);
        BigDecimal rounded = rounded(value, digits).stripTrailingZeros();
        int exponent = exponent(rounded);
        boolean plain = exponent >= -4 && exponent < digits;
        return sign(value) + (plain ? rounded.toPlainString() : withExponent(rounded, rounded.precision()));
    }

    private static String withExponent(BigDecimal value, int digits) {
        int exponent = exponent(value);
        String mantissa = value.movePointLeft(exponent)
                .setScale(digits - 1, RoundingMode.HALF_EVEN)
                .toPlainString();
        return mantissa + (exponent < 0 ? "e-" : "e+") + (Math.abs(exponent) < 10 ? "0" : "") + Math.abs(exponent);
    }

    private static int exponent(BigDecimal value) {
        return value.signum() == 0 ? 0 : value.precision() - value.scale() - 1;
    }

    private static BigDecimal rounded(double value, int digits) {
        return magnitude(value).round(new MathContext(digits, RoundingMode.HALF_EVEN));
    }

    private static BigDecimal magnitude(double value) {
        return new BigDecimal(Math.abs(value));
    }

    private static String sign(double value) {
        return Double.doubleToRawLongBits(value) < 0 ? "-" : "";
    }

    private static String notFinite(double value) {
        return sign(value) + (Double.isNaN(value) ? "nan" : "inf");
    }
}
