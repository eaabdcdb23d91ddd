package io.slotwright.node.type.list;

import io.slotwright.node.base.Slice;
import io.slotwright.node.type.HeapSizes;

/** A run of {@link ListElements} with spare room at both ends, linked into a ring with its neighbours. */
final class ListChunk {
    static final int USUAL_LIMIT_BYTES = 8192;

    ListChunk previous = this;
    ListChunk next = this;
    byte[] bytes = {};
    int start;
    int end;
    int count;
    /** It takes no element beyond this. It may hold more: one large element, or a copy of part of a larger chunk. */
    private int limitBytes = USUAL_LIMIT_BYTES;

    int usedBytes() {
        return end - start;
    }

    boolean hasRoom(int width) {
        return width <= limitBytes - usedBytes();
    }

    int seek(int index) {
        return ListElements.seek(bytes, start, end, count, index);
    }

    void insert(int index, Slice element) {
        int at = open(seek(index) - start, ListElements.width(element.length()));
        ListElements.write(bytes, at, element);
        count++;
    }

    /** Returns false unless there is spare room before the first element. */
    boolean tryAddFirst(Slice element) {
        int width = ListElements.width(element.length());
        if (width > start || !hasRoom(width)) {
            return false;
        }
        start -= width;
        count++;
        ListElements.write(bytes, start, element);
        return true;
    }

    /** Returns false unless there is spare room after the last element. */
    boolean tryAddLast(Slice element) {
        int width = ListElements.width(element.length());
        if (width > bytes.length - end || !hasRoom(width)) {
            return false;
        }
        end += width;
        count++;
        ListElements.write(bytes, end - width, element);
        return true;
    }

    /** Opens a gap so many bytes into the run, by moving the shorter side, and returns its offset. */
    private int open(int before, int width) {
        boolean atFront = before < usedBytes() - before;
        if ((atFront ? start : bytes.length - end) < width) {
            int needed = usedBytes() + width;
            int capacity = Math.max(needed, (int) Math.min(limitBytes, Math.max(bytes.length, needed * 2L)));
            // The far end keeps some room, or pushes that take turns at the two ends would each move the whole run.
            int spare = capacity - needed;
            relocate(capacity, atFront ? width + spare - spare / 8 : spare / 8);
        }
        if (atFront) {
            System.arraycopy(bytes, start, bytes, start - width, before);
            start -= width;
        } else {
            System.arraycopy(bytes, start + before, bytes, start + before + width, usedBytes() - before);
            end += width;
        }
        return start + before;
    }

    private void relocate(int capacity, int newStart) {
        byte[] target = capacity == bytes.length ? bytes : new byte[capacity];
        int used = usedBytes();
        System.arraycopy(bytes, start, target, newStart, used);
        bytes = target;
        start = newStart;
        end = newStart + used;
    }

    void remove(int index, int elements) {
        int from = seek(index);
        int to = index + elements == count ? end : ListElements.skip(bytes, from, elements);
        if (index == 0) {
            start = to;
        } else {
            System.arraycopy(bytes, to, bytes, from, end - to);
            end -= to - from;
        }
        count -= elements;
    }

    int removeEqual(int index, Slice element, int limit) {
        int removed = ListElements.removeEqual(bytes, seek(index), end, element, limit);
        end -= removed * ListElements.width(element.length());
        count -= removed;
        return removed;
    }

    /** Appends the elements that another chunk has from an index on. */
    void append(ListChunk source, int index) {
        int from = source.seek(index);
        int width = source.end - from;
        if (bytes.length - end < width) {
            relocate(Math.max(bytes.length, usedBytes() + width), 0);
        }
        System.arraycopy(source.bytes, from, bytes, end, width);
        end += width;
        count += source.count - index;
    }

    /** Gives an empty chunk its full size at once, with the room on the side where the pushes come. */
    void reserve(int capacity, boolean atFront) {
        limitBytes = capacity;
        relocate(capacity, atFront ? capacity : 0);
    }

    long memoryBytes() {
        return HeapSizes.SMALL_OBJECT_BYTES + HeapSizes.ofArray(bytes.length);
    }
}
