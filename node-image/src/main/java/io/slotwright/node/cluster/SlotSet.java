package io.slotwright.node.cluster;

import io.slotwright.node.base.HashSlot;
import java.util.Arrays;
import java.util.BitSet;
import java.util.StringJoiner;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** An immutable set of hash slots, kept as ranges because a shard's slots nearly always form a few. */
public final class SlotSet {
    public static final SlotSet EMPTY = new SlotSet(new int[0]);
    static final int BITMAP_BYTES = HashSlot.COUNT / Byte.SIZE;

    /** Pairs of first and last slot, ascending, with a gap between pairs. */
    private final int[] bounds;

    private SlotSet(int[] bounds) {
        this.bounds = bounds;
    }

    public static SlotSet range(int first, int last) {
        return new Builder().add(first, last).build();
    }

    public static SlotSet of(BitSet slots) {
        Builder builder = new Builder();
        int first = slots.nextSetBit(0);
        while (first >= 0) {
            int end = slots.nextClearBit(first);
            builder.add(first, end - 1);
            first = slots.nextSetBit(end);
        }
        return builder.build();
    }

    public int rangeCount() {
        return bounds.length / 2;
    }

    public int first(int range) {
        return bounds[2 * range];
    }

    public int last(int range) {
        return bounds[2 * range + 1];
    }

    public boolean isEmpty() {
        return bounds.length == 0;
    }

    public int size() {
        int size = 0;
        for (int range = 0; range < rangeCount(); range++) {
            size += last(range) - first(range) + 1;
        }
        return size;
    }

    public boolean contains(int slot) {
        int index = Arrays.binarySearch(bounds, slot);
        return index >= 0 || (-index - 1) % 2 == 1;
    }

    public void forEach(IntConsumer action) {
        for (int range = 0; range < rangeCount(); range++) {
            for (int slot = first(range); slot <= last(range); slot++) {
                action.accept(slot);
            }
        }
    }

    BitSet toBitSet() {
        BitSet slots = new BitSet(HashSlot.COUNT);
        for (int range = 0; range < rangeCount(); range++) {
            slots.set(first(range), last(range) + 1);
        }
        return slots;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof SlotSet set && Arrays.equals(bounds, set.bounds);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bounds);
    }

    /** The ranges as nodes.conf writes them, such as {@code 0-99 200}. */
    @Override
    public String toString() {
        StringJoiner text = new StringJoiner(" ");
        for (int range = 0; range < rangeCount(); range++) {
            text.add(first(range) == last(range) ? Integer.toString(first(range)) : first(range) + "-" + last(range));
        }
        return text.toString();
    }

    /** Takes ranges in ascending order and joins those that touch. */
    static final class Builder {
        private int[] bounds = new int[2];
        private int length;

        Builder add(int first, int last) {
            if (length > 0 && bounds[length - 1] == first - 1) {
                bounds[length - 1] = last;
                return this;
            }
            if (length == bounds.length) {
                bounds = Arrays.copyOf(bounds, 2 * length);
            }
            bounds[length++] = first;
            bounds[length++] = last;
            return this;
        }

        SlotSet build() {
            return new SlotSet(Arrays.copyOf(bounds, length));
        }
    }
}
