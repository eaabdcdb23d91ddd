package io.slotwright.node.type.hyperloglog;

/** Otmar Ertl's improved estimator of cardinality, which needs no tables of bias. */
public final class Estimator {
    private static final double ALPHA = 0.5 / Math.log(2);
    private static final int REGISTER_VALUES = 64;

    private Estimator() {}

    public static long count(byte[] registers) {
        int[] histogram = new int[REGISTER_VALUES];
        for (byte value : registers) {
            histogram[value]++;
        }
        double total = registers.length;
        double sum = total * tau(1 - histogram[Murmur.RANK_BITS + 1] / total);
        for (int value = Murmur.RANK_BITS; value > 0; value--) {
            sum = (sum + histogram[value]) / 2;
        }
        sum += total * sigma(histogram[0] / total);
        return Math.round(ALPHA * total * total / sum);
    }

    /** The correction for registers that are still zero, summed until the series stops changing. */
    private static double sigma(double share) {
        if (share == 1) {
            return Double.POSITIVE_INFINITY;
        }
        double sum = share;
        double power = share;
        for (double weight = 1, before = -1; sum != before; weight *= 2) {
            before = sum;
            power *= power;
            sum += power * weight;
        }
        return sum;
    }

    /** The correction for registers that are saturated. */
    private static double tau(double share) {
        if (share == 0 || share == 1) {
            return 0;
        }
        double sum = 1 - share;
        double root = share;
        for (double weight = 0.5, before = -1; sum != before; weight /= 2) {
            before = sum;
            root = Math.sqrt(root);
            sum -= (1 - root) * (1 - root) * weight;
        }
        return sum / 3;
    }
}
