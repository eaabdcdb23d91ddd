package io.slotwright.node.type.bitmap;

import io.slotwright.node.base.Slice;
import java.util.OptionalLong;

/** An integer that lies at some bit of a string: signed with 1 to 64 bits, or unsigned with 1 to 63. */
public record BitField(boolean signed, int width, long firstBit) {
    /** What becomes of a value that the field cannot hold. */
    public enum Overflow {
        WRAP,
        SAT,
        FAIL
    }

    public long lastBit() {
        return firstBit + width - 1;
    }

    public long read(Slice bytes) {
        return wrap(Bits.read(bytes, firstBit, width));
    }

    public void write(Slice bytes, long value) {
        Bits.write(bytes, firstBit, width, value);
    }

    /** The value to store for SET. An unsigned field takes a negative number as a very large one, as in Redis. */
    public OptionalLong fit(long value, Overflow overflow) {
        return !signed && value < 0 ? overflowed(value, true, overflow) : sum(0, value, overflow);
    }

    /** The value to store for a sum, or nothing if it is refused. */
    public OptionalLong sum(long value, long increment, Overflow overflow) {
        long sum = value + increment;
        boolean beyondLong = ((value ^ sum) & (increment ^ sum)) < 0;
        return beyondLong || sum != wrap(sum) ? overflowed(sum, increment > 0, overflow) : OptionalLong.of(sum);
    }

    private OptionalLong overflowed(long value, boolean upwards, Overflow overflow) {
        long max = (1L << (signed ? width - 1 : width)) - 1;
        long min = signed ? ~max : 0;
        return switch (overflow) {
            case WRAP -> OptionalLong.of(wrap(value));
            case SAT -> OptionalLong.of(upwards ? max : min);
            case FAIL -> OptionalLong.empty();
        };
    }

    private long wrap(long value) {
        int unused = Long.SIZE - width;
        return signed ? value << unused >> unused : value << unused >>> unused;
    }
}
