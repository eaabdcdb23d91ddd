package io.slotwright.node.type.list;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.type.Varint;
import java.util.function.Predicate;

/** A run of list elements in a byte array. Each has its length both before and after it, to be read from either end. */
final class ListElements {
    /** Takes so many elements of one run, from the one at an offset. Returns whether to go on. */
    interface RunVisitor {
        boolean visit(byte[] array, int offset, int elements);
    }

    private ListElements() {}

    static int width(int length) {
        return length + 2 * Varint.width(length);
    }

    static void write(byte[] array, int offset, Slice element) {
        Varint.writeString(array, offset, element);
        Varint.write(array, offset + width(element.length()) - 1, element.length(), -1);
    }

    /** The offset that lies so many elements further on, or back if the number is negative. */
    static int skip(byte[] array, int offset, int elements) {
        int at = offset;
        for (int i = 0; i < elements; i++) {
            at += width((int) Varint.read(array, at));
        }
        for (int i = 0; i > elements; i--) {
            at -= width((int) Varint.read(array, at - 1, -1));
        }
        return at;
    }

    /** The offset of the element at an index, found from the nearer end of the run. */
    static int seek(byte[] array, int start, int end, int count, int index) {
        return index <= count / 2 ? skip(array, start, index) : skip(array, end, index - count);
    }

    /** Visits so many elements from the one at an offset. Returns false as soon as the visitor does. */
    static boolean walk(
            byte[] array, int offset, int elements, boolean backwards, Slice view, Predicate<Slice> visitor) {
        int at = offset;
        for (int left = elements; left > 0; left--) {
            int end = Varint.readString(array, at, view) + Varint.width(view.length());
            if (!visitor.test(view)) {
                return false;
            }
            at = backwards && left > 1 ? skip(array, at, -1) : end;
        }
        return true;
    }

    /** Writes so many elements as bulk strings. Unlike a walk, it updates no view or sink for each. */
    static void writeBulks(byte[] array, int offset, int elements, ByteSink sink) {
        byte[] target = sink.array();
        int end = sink.length();
        int at = offset;
        for (int left = elements; left > 0; left--) {
            int length = (int) Varint.read(array, at);
            int room = length + RespWriter.MAX_BULK_FRAME_BYTES;
            if (room > target.length - end) {
                sink.setLength(end);
                target = sink.reserve(room);
            }
            end = RespWriter.writeBulk(target, end, array, at + Varint.width(length), length);
            at += width(length);
        }
        sink.setLength(end);
    }

    /** Closes the run up over its first {@code limit} elements that equal the given one, and returns how many went. */
    static int removeEqual(byte[] array, int start, int end, Slice unwanted, int limit) {
        int removed = 0;
        int kept = start;
        int at = start;
        while (at < end && removed < limit) {
            int length = (int) Varint.read(array, at);
            int width = width(length);
            if (unwanted.contentEquals(array, at + Varint.width(length), length)) {
                removed++;
            } else {
                System.arraycopy(array, at, array, kept, kept == at ? 0 : width);
                kept += width;
            }
            at += width;
        }
        System.arraycopy(array, at, array, kept, end - at);
        return removed;
    }
}
