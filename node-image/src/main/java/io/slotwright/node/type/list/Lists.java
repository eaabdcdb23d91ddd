package io.slotwright.node.type.list;

import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.Packed;
import io.slotwright.node.type.Varint;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** The operations on a cell that holds a list: one packed run of {@link ListElements}, or a {@link ChunkedList}. */
public final class Lists {
    /** An element takes at least two bytes, so this also keeps the count within the header's 12 bits. */
    private static final int MAX_PACKED_BYTES = 4096;

    private Lists() {}

    public static int size(Cell list) {
        return list.isPacked() ? Packed.count(list) : large(list).size();
    }

    public static void addLast(Cell list, Slice element) {
        push(list, false, element);
    }

    /** Adds an element at one end, and returns the new size. */
    public static int push(Cell list, boolean atFront, Slice element) {
        if (!list.isPacked()) {
            return large(list).push(atFront, element);
        }
        int size = Packed.count(list);
        insert(list, atFront ? 0 : size, element);
        return size + 1;
    }

    /** Puts the element before the one at the index. It must not be a view of this list. */
    public static void insert(Cell list, int index, Slice element) {
        if (list.isPacked()) {
            int width = ListElements.width(element.length());
            if (width <= MAX_PACKED_BYTES - list.length()) {
                int at = Packed.splice(list, seek(list, index) - list.offset(), 0, width, 1);
                ListElements.write(list.array(), at, element);
                return;
            }
            ChunkedList large = new ChunkedList();
            forEach(list, held -> large.insert(large.size(), held));
            list.setObject(large);
        }
        large(list).insert(index, element);
    }

    /** Points the view at an element. It is good until the list changes. */
    public static Slice get(Cell list, int index, Slice view) {
        if (!list.isPacked()) {
            return large(list).get(index, view);
        }
        Varint.readString(list.array(), seek(list, index), view);
        return view;
    }

    /** Removes {@code count} elements, from an index on. */
    public static void remove(Cell list, int index, int count) {
        if (count == 0) {
            return;
        }
        if (list.isPacked()) {
            int at = seek(list, index);
            Packed.splice(list, at - list.offset(), ListElements.skip(list.array(), at, count) - at, 0, -count);
        } else {
            large(list).remove(index, count);
        }
    }

    /** Removes up to {@code limit} elements that equal the given one, from an index on. Returns how many. */
    public static int removeEqual(Cell list, int index, Slice element, int limit) {
        if (!list.isPacked()) {
            return large(list).removeEqual(index, element, limit);
        }
        int end = list.offset() + list.length();
        int removed = ListElements.removeEqual(list.array(), seek(list, index), end, element, limit);
        int freed = removed * ListElements.width(element.length());
        Packed.splice(list, list.length() - freed, freed, 0, -removed);
        return removed;
    }

    /** Visits each element from the head. The view is reused. */
    public static void forEach(Cell list, Consumer<Slice> visitor) {
        walk(list, 0, size(list), false, element -> {
            visitor.accept(element);
            return true;
        });
    }

    /** Visits {@code count} elements, which must exist, from an index on, or until the visitor returns false. */
    public static void walk(Cell list, int index, int count, boolean backwards, Predicate<Slice> visitor) {
        Slice view = new Slice();
        forEachRun(
                list,
                index,
                count,
                backwards,
                (array, offset, elements) -> ListElements.walk(array, offset, elements, backwards, view, visitor));
    }

    /** Writes {@code count} elements, which must exist, from an index on as bulk strings. */
    public static void writeBulks(Cell list, int index, int count, RespWriter writer) {
        forEachRun(list, index, count, false, (array, offset, elements) -> {
            ListElements.writeBulks(array, offset, elements, writer.sink());
            return true;
        });
    }

    private static void forEachRun(
            Cell list, int index, int count, boolean backwards, ListElements.RunVisitor visitor) {
        if (count == 0) {
            return;
        }
        if (list.isPacked()) {
            visitor.visit(list.array(), seek(list, index), count);
        } else {
            large(list).forEachRun(index, count, backwards, visitor);
        }
    }

    private static int seek(Cell list, int index) {
        int offset = list.offset();
        return ListElements.seek(
                list.array(), offset + Packed.HEADER_BYTES, offset + Packed.end(list), Packed.count(list), index);
    }

    private static ChunkedList large(Cell list) {
        return (ChunkedList) list.object();
    }
}
