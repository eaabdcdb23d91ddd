package io.slotwright.operator.observe;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** An immutable set of hash slots. */
public final class Slots {
    public static final int COUNT = 16384;
    public static final Slots NONE = new Slots(new BitSet());
    public static final Slots ALL = range(0, COUNT - 1);

    /** Both ends are included. */
    public record Range(int first, int last) {
        public IntStream stream() {
            return IntStream.rangeClosed(first, last);
        }

        @Override
        public String toString() {
            return first == last ? Integer.toString(first) : first + "-" + last;
        }
    }

    private final BitSet bits;

    private Slots(BitSet bits) {
        this.bits = bits;
    }

    /** Both ends are included. */
    public static Slots range(int first, int last) {
        BitSet bits = new BitSet();
        bits.set(first, last + 1);
        return new Slots(bits);
    }

    public static Slots of(IntStream slots) {
        BitSet bits = new BitSet();
        slots.forEach(bits::set);
        return new Slots(bits);
    }

    public static Slots of(BitSet slots) {
        return new Slots((BitSet) slots.clone());
    }

    public Slots plus(Slots other) {
        BitSet union = (BitSet) bits.clone();
        union.or(other.bits);
        return new Slots(union);
    }

    public Slots minus(Slots other) {
        BitSet rest = (BitSet) bits.clone();
        rest.andNot(other.bits);
        return new Slots(rest);
    }

    public Slots within(Slots other) {
        return minus(minus(other));
    }

    /** The lowest slots, at most so many. */
    public Slots first(int count) {
        BitSet taken = new BitSet();
        int left = count;
        for (int from = bits.nextSetBit(0); from >= 0 && left > 0; ) {
            int length = Math.min(left, bits.nextClearBit(from) - from);
            taken.set(from, from + length);
            left -= length;
            from = bits.nextSetBit(from + length);
        }
        return new Slots(taken);
    }

    public boolean contains(int slot) {
        return bits.get(slot);
    }

    public int size() {
        return bits.cardinality();
    }

    public boolean isEmpty() {
        return bits.isEmpty();
    }

    public List<Range> ranges(int maxLength) {
        List<Range> ranges = new ArrayList<>();
        int first = bits.nextSetBit(0);
        while (first >= 0) {
            int end = Math.min(first + maxLength, bits.nextClearBit(first));
            ranges.add(new Range(first, end - 1));
            first = bits.nextSetBit(end);
        }
        return ranges;
    }

    public BitSet toBitSet() {
        return (BitSet) bits.clone();
    }

    public IntStream stream() {
        return bits.stream();
    }

    @Override
    public boolean equals(Object other) {
        return other instanceof Slots slots && bits.equals(slots.bits);
    }

    @Override
    public int hashCode() {
        return bits.hashCode();
    }

    /** As in CLUSTER NODES: {@code 0-99 200}. */
    @Override
    public String toString() {
        return ranges(COUNT).stream().map(Range::toString).collect(Collectors.joining(" "));
    }
}
