package io.slotwright.node.store;

import io.slotwright.node.base.Slice;

/**
 * Where one value lives: either packed bytes or a {@link LargeValue}. Strings are always packed. Any change may move
 * the bytes, so read {@link #array()} and {@link #offset()} again after it.
 */
public interface Cell {
    ValueType type();

    boolean isPacked();

    byte[] array();

    int offset();

    int length();

    /** Sets the packed length, keeping the bytes that still fit. Added bytes hold anything. */
    void resize(int newLength);

    /** The value of a cell that is not packed. */
    LargeValue object();

    /** Replaces the value, packed or not. */
    void setObject(LargeValue value);

    /** Replaces the value, packed or not, with bytes that lie elsewhere. */
    void setBytes(byte[] source, int offset, int length);

    default void setBytes(Slice source) {
        setBytes(source.array(), source.offset(), source.length());
    }

    /** Points the view at the packed bytes. */
    default Slice view(Slice view) {
        return view.wrap(array(), offset(), length());
    }

    /** Replaces {@code removed} bytes at {@code at}, counted from the value's start, with room for {@code inserted}. */
    default void splice(int at, int removed, int inserted) {
        int length = length();
        int tail = length - at - removed;
        if (inserted > removed) {
            resize(length + inserted - removed);
        }
        byte[] array = array();
        int start = offset() + at;
        System.arraycopy(array, start + removed, array, start + inserted, tail);
        if (inserted < removed) {
            resize(length + inserted - removed);
        }
    }
}
