package io.slotwright.node.type.set;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.Packed;
import java.util.Arrays;

/** A packed set of integers in ascending order. The tag is their width: 2, 4 or 8 bytes, as the widest one needs. */
final class PackedIntegers {
    private PackedIntegers() {}

    static long get(Cell set, int index) {
        return read(set.array(), set.offset() + Packed.HEADER_BYTES, Packed.tag(set), index);
    }

    private static long read(byte[] array, int start, int width, int index) {
        return switch (width) {
            case Short.BYTES -> LittleEndian.getShort(array, start + index * width);
            case Integer.BYTES -> LittleEndian.getInt(array, start + index * width);
            default -> LittleEndian.getLong(array, start + index * width);
        };
    }

    /** The value's index, or the complement of the index where it belongs. */
    static int search(Cell set, long value) {
        byte[] array = set.array();
        int start = set.offset() + Packed.HEADER_BYTES;
        int width = Packed.tag(set);
        int low = 0;
        int high = Packed.count(set);
        while (low < high) {
            int middle = (low + high) >>> 1;
            long found = read(array, start, width, middle);
            if (found == value) {
                return middle;
            } else if (found < value) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return ~low;
    }

    /** Adds a value that is not in the set. */
    static void add(Cell set, long value) {
        int width = value == (short) value ? Short.BYTES : value == (int) value ? Integer.BYTES : Long.BYTES;
        if (width > Packed.tag(set)) {
            long[] values = new long[Packed.count(set)];
            Arrays.setAll(values, index -> get(set, index));
            Packed.clear(set, width);
            for (int index = 0; index < values.length; index++) {
                insert(set, index, values[index]);
            }
        }
        insert(set, ~search(set, value), value);
    }

    private static void insert(Cell set, int index, long value) {
        int width = Packed.tag(set);
        int at = Packed.splice(set, Packed.HEADER_BYTES + index * width, 0, width, 1);
        switch (width) {
            case Short.BYTES -> LittleEndian.putShort(set.array(), at, (int) value);
            case Integer.BYTES -> LittleEndian.putInt(set.array(), at, (int) value);
            default -> LittleEndian.putLong(set.array(), at, value);
        }
    }

    static boolean remove(Cell set, long value) {
        int index = search(set, value);
        if (index >= 0) {
            int width = Packed.tag(set);
            Packed.splice(set, Packed.HEADER_BYTES + index * width, width, 0, -1);
        }
        return index >= 0;
    }
}
