package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;
import java.util.ArrayList;
import java.util.List;

/** Copies of small keys that have been read and not yet handed over, for a visitor that looks ahead. */
final class ComingKeys {
    private static final int MAX_KEYS = 32;
    private static final int MAX_NAME_BYTES = 256;
    private static final int MAX_VALUE_BYTES = 1024;

    private final List<KeyRecord> copies = new ArrayList<>();
    private final long[] endOffsets = new long[MAX_KEYS];
    private int count;

    /** Returns false for a key that is too large to be worth a copy. Must not be full. */
    boolean hold(KeyRecord record, long endOffset) {
        Slice name = record.key;
        if (name.length() > MAX_NAME_BYTES || !record.value.isPacked() || record.value.length() > MAX_VALUE_BYTES) {
            return false;
        }
        if (count == copies.size()) {
            copies.add(new KeyRecord());
            copies.getLast().key.wrap(new byte[MAX_NAME_BYTES], 0, 0);
        }
        endOffsets[count] = endOffset;
        KeyRecord copy = copies.get(count++);
        name.copyTo(copy.key.array(), 0);
        copy.key.wrap(copy.key.array(), 0, name.length());
        copy.value.reset(record.value.type()).setBytes(record.value.array(), 0, record.value.length());
        copy.copyAttributes(record);
        return true;
    }

    boolean isFull() {
        return count == MAX_KEYS;
    }

    /** Empties it. The records are good until the next is held. */
    List<KeyRecord> take() {
        List<KeyRecord> held = copies.subList(0, count);
        count = 0;
        return held;
    }

    /** Where a key that was taken last ends in the input. */
    long endOffset(int index) {
        return endOffsets[index];
    }
}
