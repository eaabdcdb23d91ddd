package io.slotwright.node.store;

import java.util.Arrays;

/** A stack of ints that shrinks again when it empties. */
final class IntStack {
    private static final int KEPT_CAPACITY = 1024;

    private int[] values = new int[8];
    private int size;

    boolean isEmpty() {
        return size == 0;
    }

    void push(int value) {
        if (size == values.length) {
            values = Arrays.copyOf(values, size * 2);
        }
        values[size++] = value;
    }

    int pop() {
        int value = values[--size];
        if (size == 0 && values.length > KEPT_CAPACITY) {
            values = new int[KEPT_CAPACITY];
        }
        return value;
    }
}
