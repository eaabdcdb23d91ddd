package io.slotwright.node.type.stream;

import io.slotwright.node.base.Slice;
import io.slotwright.node.type.Varint;
import java.util.Iterator;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Walks the entries of a stream between two ids, both included. It starts before the first of them. */
public final class StreamCursor {
    private static final int[] NO_OFFSETS = {};

    private final Iterator<StreamBlock> blocks;
    private final StreamId low;
    private final StreamId high;
    private final boolean reverse;
    private @Nullable StreamBlock block;
    private int entriesLeft;
    /** Where each entry of the block starts; needed only to walk backwards. */
    private int[] offsets = NO_OFFSETS;

    private int entry;
    private int body;
    private int entryEnd;
    private long ms;
    private long sequence;

    StreamCursor(NavigableMap<StreamId, StreamBlock> all, StreamId low, StreamId high, boolean reverse) {
        this.low = low;
        this.high = high;
        this.reverse = reverse;
        NavigableMap<StreamId, StreamBlock> ahead = reverse
                ? all.headMap(high, true).descendingMap()
                : all.tailMap(Objects.requireNonNullElse(all.floorKey(low), low), true);
        blocks = ahead.values().iterator();
    }

    /** Moves to the next entry, if there is one. */
    public boolean next() {
        while (step()) {
            boolean tooLow = low.compareTo(ms, sequence) > 0;
            boolean tooHigh = high.compareTo(ms, sequence) < 0;
            if (reverse ? tooLow : tooHigh) {
                return false;
            }
            if (!tooLow && !tooHigh && (block().bytes[entry] & StreamBlock.DELETED) == 0) {
                return true;
            }
        }
        return false;
    }

    private boolean step() {
        if (entriesLeft == 0) {
            if (!blocks.hasNext()) {
                return false;
            }
            enter(blocks.next());
        }
        entriesLeft--;
        read(reverse ? offsets[entriesLeft] : entryEnd);
        return true;
    }

    private void enter(StreamBlock next) {
        block = next;
        entriesLeft = next.written;
        entryEnd = next.entriesStart;
        if (reverse) {
            offsets = offsets.length < entriesLeft ? new int[entriesLeft] : offsets;
            for (int i = 0; i < entriesLeft; i++) {
                offsets[i] = entryEnd;
                read(entryEnd);
            }
        }
    }

    private void read(int offset) {
        byte[] bytes = block().bytes;
        entry = offset;
        long elapsedMs = Varint.read(bytes, offset + 1);
        int at = offset + 1 + Varint.width(elapsedMs);
        ms = block().firstId.ms() + elapsedMs;
        sequence = Varint.read(bytes, at);
        at += Varint.width(sequence);
        int length = (int) Varint.read(bytes, at);
        body = at + Varint.width(length);
        entryEnd = body + length;
    }

    public StreamId id() {
        return new StreamId(ms, sequence);
    }

    /** The number of name and value pairs in the entry. */
    public int fieldCount() {
        return (int) Varint.read(block().bytes, hasOwnNames() ? body : 0);
    }

    /** Visits each name and value of the entry. The views are reused. */
    public void forEachField(BiConsumer<Slice, Slice> visitor) {
        byte[] bytes = block().bytes;
        Slice name = new Slice();
        Slice value = new Slice();
        boolean ownNames = hasOwnNames();
        int sharedName = Varint.width(fieldCount());
        int at = ownNames ? body + sharedName : body;
        while (at < entryEnd) {
            if (ownNames) {
                at = Varint.readString(bytes, at, name);
            } else {
                sharedName = Varint.readString(bytes, sharedName, name);
            }
            at = Varint.readString(bytes, at, value);
            visitor.accept(name, value);
        }
    }

    private boolean hasOwnNames() {
        return (block().bytes[entry] & StreamBlock.OWN_NAMES) != 0;
    }

    StreamBlock block() {
        return Objects.requireNonNull(block, "the cursor is before the first entry");
    }

    void markDeleted() {
        block().bytes[entry] |= StreamBlock.DELETED;
        block().live--;
    }

    /** Drops the rest of the block. Only for a cursor that walks backwards. */
    void truncateAfter() {
        block().end = entryEnd;
        block().written = entriesLeft + 1;
        block().lastId = id();
    }
}
