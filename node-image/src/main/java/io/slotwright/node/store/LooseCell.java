package io.slotwright.node.store;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A value that belongs to no key yet: one being decoded, computed or moved. It starts packed and empty. */
public final class LooseCell implements Cell {
    private ValueType type;
    private byte[] bytes = {};
    private int length;
    private @Nullable LargeValue object;

    public LooseCell(ValueType type) {
        this.type = type;
    }

    /** Takes the value of a cell that is about to be deleted: a large value is shared, not copied. */
    public static LooseCell takenFrom(Cell source) {
        LooseCell cell = new LooseCell(source.type());
        if (source.isPacked()) {
            cell.setBytes(source.array(), source.offset(), source.length());
        } else {
            cell.setObject(source.object());
        }
        return cell;
    }

    public static LooseCell copyOf(Cell source) {
        LooseCell cell = takenFrom(source);
        if (!cell.isPacked()) {
            cell.setObject(cell.object().copy());
        }
        return cell;
    }

    /** Empties the cell for another value, keeping its array. */
    public LooseCell reset(ValueType newType) {
        type = newType;
        length = 0;
        object = null;
        return this;
    }

    @Override
    public ValueType type() {
        return type;
    }

    @Override
    public boolean isPacked() {
        return object == null;
    }

    @Override
    public byte[] array() {
        return bytes;
    }

    @Override
    public int offset() {
        return 0;
    }

    @Override
    public int length() {
        return length;
    }

    @Override
    public void resize(int newLength) {
        if (newLength > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(newLength, bytes.length + bytes.length / 2));
        }
        length = newLength;
    }

    @Override
    public LargeValue object() {
        return Objects.requireNonNull(object, "the value is packed");
    }

    @Override
    public void setObject(LargeValue value) {
        object = value;
        length = 0;
    }

    @Override
    public void setBytes(byte[] source, int offset, int count) {
        object = null;
        resize(count);
        System.arraycopy(source, offset, bytes, 0, count);
    }
}
