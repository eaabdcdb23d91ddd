package io.slotwright.node.type;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;

/**
 * The frame of a small collection in a cell: a 16-bit header, then its elements. The header holds the count in its low
 * 12 bits and a tag of the type's own above. An empty cell is an empty collection. Positions count from the header.
 */
public final class Packed {
    public static final int HEADER_BYTES = 2;
    /** The longest string in a packed hash, set or sorted set, so that one byte holds its length. Redis's default. */
    public static final int MAX_STRING_BYTES = 64;

    public static final int ABSENT = -1;

    private static final int COUNT_BITS = 12;
    private static final int COUNT_MASK = (1 << COUNT_BITS) - 1;

    private Packed() {}

    public static int count(Cell cell) {
        return header(cell) & COUNT_MASK;
    }

    public static int tag(Cell cell) {
        return header(cell) >>> COUNT_BITS;
    }

    private static int header(Cell cell) {
        return cell.length() == 0 ? 0 : LittleEndian.getShort(cell.array(), cell.offset()) & 0xFFFF;
    }

    /** Makes the cell an empty collection with this tag. */
    public static void clear(Cell cell, int tag) {
        cell.resize(HEADER_BYTES);
        LittleEndian.putShort(cell.array(), cell.offset(), tag << COUNT_BITS);
    }

    /** The position after the last element. */
    public static int end(Cell cell) {
        return Math.max(HEADER_BYTES, cell.length());
    }

    /** Swaps bytes at a position for room, adjusts the count, and returns where the room is in the cell's array. */
    public static int splice(Cell cell, int position, int removed, int inserted, int countChange) {
        int header = header(cell);
        if (cell.length() == 0) {
            cell.resize(HEADER_BYTES + inserted);
        } else if (removed != inserted) {
            cell.splice(position, removed, inserted);
        }
        int offset = cell.offset();
        LittleEndian.putShort(cell.array(), offset, header + countChange);
        return offset + position;
    }

    /** The position of the first of {@code stride} short strings that equals the wanted one, or {@link #ABSENT}. */
    public static int find(Cell cell, Slice wanted, int stride) {
        byte[] array = cell.array();
        int offset = cell.offset();
        int end = offset + cell.length();
        for (int at = offset + HEADER_BYTES; at < end; at = skip(array, at, stride)) {
            if (matches(wanted, array, at + 1, array[at])) {
                return at - offset;
            }
        }
        return ABSENT;
    }

    /** Names in one collection tend to share their start, so the last byte rules most of them out. */
    public static boolean matches(Slice wanted, byte[] array, int start, int length) {
        return length == wanted.length()
                && (length == 0 || array[start + length - 1] == wanted.array()[wanted.offset() + length - 1])
                && wanted.contentEquals(array, start, length);
    }

    /** The offset after so many short strings. */
    public static int skip(byte[] array, int offset, int strings) {
        int at = offset;
        for (int i = 0; i < strings; i++) {
            at += 1 + array[at];
        }
        return at;
    }

    /** Points the view at a short string, and returns the offset after it. */
    public static int read(byte[] array, int offset, Slice view) {
        view.wrap(array, offset + 1, array[offset]);
        return offset + 1 + view.length();
    }

    /** Writes a short string, and returns the offset after it. */
    public static int write(byte[] array, int offset, Slice string) {
        array[offset] = (byte) string.length();
        string.copyTo(array, offset + 1);
        return offset + 1 + string.length();
    }
}
