package io.slotwright.node.type.list;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.LargeValue;
import io.slotwright.node.type.Varint;

/** A long list: a ring of {@link ListChunk}s, none of them empty. Both ends cost O(1), an index O(chunks). */
final class ChunkedList implements LargeValue {
    private static final int FIXED_BYTES = 96;
    /** A list this long will fill its next chunk too, so that one need not grow in steps. */
    private static final int LONG_LIST_BYTES = 4 * ListChunk.USUAL_LIMIT_BYTES;
    /** With more chunks than this, new ones are larger: finding an index and each marking of the heap pass them all. */
    private static final int FEW_CHUNKS = 256;

    private static final int LARGEST_CHUNK_BYTES = 64 * 1024;

    /** Holds nothing, and stands before the first chunk and after the last. */
    private final ListChunk ring = new ListChunk();

    private int size;
    private long memoryBytes = FIXED_BYTES;
    /** The second result of {@link #locate}: the index within the chunk. */
    private int localIndex;

    int size() {
        return size;
    }

    /** The chunk that holds an index. The size itself is found at the end of the last chunk. */
    private ListChunk locate(int index) {
        ListChunk chunk;
        int rest;
        if (index < size / 2) {
            rest = index;
            for (chunk = ring.next; rest >= chunk.count; chunk = chunk.next) {
                rest -= chunk.count;
            }
        } else {
            chunk = ring.previous;
            rest = index - size + chunk.count;
            while (rest < 0) {
                chunk = chunk.previous;
                rest += chunk.count;
            }
        }
        localIndex = rest;
        return chunk;
    }

    Slice get(int index, Slice view) {
        ListChunk chunk = locate(index);
        Varint.readString(chunk.bytes, chunk.seek(localIndex), view);
        return view;
    }

    /** Returns the new size. */
    int push(boolean atFront, Slice element) {
        if (size < Integer.MAX_VALUE
                && (atFront ? ring.next.tryAddFirst(element) : ring.previous.tryAddLast(element))) {
            return ++size;
        }
        insert(atFront ? 0 : size, element);
        return size;
    }

    void insert(int index, Slice element) {
        if (size == Integer.MAX_VALUE) {
            throw CommandException.error("the list has reached its limit of 2147483647 elements");
        }
        ListChunk chunk = locate(index);
        int width = ListElements.width(element.length());
        if (size == 0 || !chunk.hasRoom(width)) {
            chunk = makeRoom(chunk, width, index == 0 || index == size);
        }
        memoryBytes -= chunk.memoryBytes();
        chunk.insert(localIndex, element);
        memoryBytes += chunk.memoryBytes();
        size++;
    }

    /** Finds or makes a chunk with room at the located place, and points {@link #localIndex} into it. */
    private ListChunk makeRoom(ListChunk full, int width, boolean atAnEnd) {
        boolean atFront = localIndex == 0;
        if (!atFront && localIndex < full.count) {
            ListChunk tail = new ListChunk();
            tail.append(full, localIndex);
            full.remove(localIndex, tail.count);
            linkAfter(full, tail);
        }
        ListChunk before = atFront ? full.previous : full;
        if (before.count > 0 && before.hasRoom(width)) {
            localIndex = before.count;
            return before;
        }
        ListChunk fresh = new ListChunk();
        if (atAnEnd && memoryBytes > LONG_LIST_BYTES && width < ListChunk.USUAL_LIMIT_BYTES / 8) {
            long share = Long.highestOneBit(memoryBytes / FEW_CHUNKS);
            fresh.reserve(Math.clamp(share, ListChunk.USUAL_LIMIT_BYTES, LARGEST_CHUNK_BYTES), atFront);
        }
        linkAfter(before, fresh);
        localIndex = 0;
        return fresh;
    }

    void remove(int index, int count) {
        ListChunk chunk = locate(index);
        int from = localIndex;
        int rest = count;
        while (rest > 0) {
            int taken = Math.min(rest, chunk.count - from);
            chunk.remove(from, taken);
            rest -= taken;
            from = 0;
            ListChunk next = chunk.next;
            tidy(chunk);
            chunk = next;
        }
        size -= count;
    }

    int removeEqual(int index, Slice element, int limit) {
        ListChunk chunk = locate(index);
        int from = localIndex;
        int removed = 0;
        while (chunk.count > 0 && removed < limit) {
            removed += chunk.removeEqual(from, element, limit - removed);
            from = 0;
            ListChunk next = chunk.next;
            tidy(chunk);
            chunk = next;
        }
        size -= removed;
        return removed;
    }

    /** Drops a chunk that has become empty, or pours it into the one before if that leaves room to spare. */
    private void tidy(ListChunk chunk) {
        ListChunk before = chunk.previous;
        if (chunk.count > 0) {
            if (before.count == 0 || !before.hasRoom(chunk.usedBytes() + ListChunk.USUAL_LIMIT_BYTES / 4)) {
                return;
            }
            memoryBytes -= before.memoryBytes();
            before.append(chunk, 0);
            memoryBytes += before.memoryBytes();
        }
        before.next = chunk.next;
        chunk.next.previous = before;
        memoryBytes -= chunk.memoryBytes();
    }

    private void linkAfter(ListChunk before, ListChunk chunk) {
        chunk.previous = before;
        chunk.next = before.next;
        before.next.previous = chunk;
        before.next = chunk;
        memoryBytes += chunk.memoryBytes();
    }

    void forEachRun(int index, int count, boolean backwards, ListElements.RunVisitor visitor) {
        ListChunk chunk = locate(index);
        int from = localIndex;
        int rest = count;
        while (rest > 0) {
            int taken = Math.min(rest, backwards ? from + 1 : chunk.count - from);
            if (!visitor.visit(chunk.bytes, chunk.seek(from), taken)) {
                return;
            }
            rest -= taken;
            chunk = backwards ? chunk.previous : chunk.next;
            from = backwards ? chunk.count - 1 : 0;
        }
    }

    @Override
    public long memoryBytes() {
        return memoryBytes;
    }

    @Override
    public ChunkedList copy() {
        ChunkedList copy = new ChunkedList();
        for (ListChunk chunk = ring.next; chunk.count > 0; chunk = chunk.next) {
            ListChunk twin = new ListChunk();
            twin.append(chunk, 0);
            copy.linkAfter(copy.ring.previous, twin);
        }
        copy.size = size;
        return copy;
    }
}
