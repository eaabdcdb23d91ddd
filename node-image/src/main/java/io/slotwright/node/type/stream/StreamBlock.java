package io.slotwright.node.type.stream;

import io.slotwright.node.base.Slice;
import io.slotwright.node.type.HeapSizes;
import io.slotwright.node.type.Varint;
import java.util.Arrays;

/**
 * Consecutive entries of a stream in one array. It begins with the field names of its first entry, which later entries
 * with the same names leave out. A deleted entry keeps its bytes until the whole block goes.
 *
 * <pre>
 * block: field count, names, entries
 * entry: flags, ms after the block's first id, sequence, body length, body
 * body:  values, or with OWN_NAMES the field count and then name, value, name, value
 * </pre>
 */
final class StreamBlock {
    static final int DELETED = 1;
    static final int OWN_NAMES = 2;

    private static final int MAX_BYTES = 4096;
    private static final int MAX_ENTRY_HEAD_BYTES = 26;
    private static final int FIXED_BYTES = 56 + HeapSizes.TREE_ENTRY_BYTES + 2 * HeapSizes.SMALL_OBJECT_BYTES;

    final StreamId firstId;
    final int entriesStart;
    byte[] bytes;
    int end;
    /** Deleted entries included. */
    int written;

    int live;
    StreamId lastId;

    /** Starts a block for an entry whose names and values take turns in the words from {@code from} up to {@code to}. */
    StreamBlock(StreamId firstId, Slice[] words, int from, int to, int expectedBytes) {
        this.firstId = firstId;
        lastId = firstId;
        int pairs = (to - from) / 2;
        bytes = new byte[Math.max(Math.min(expectedBytes, MAX_BYTES), Varint.width(pairs) + width(words, from, to, 2))];
        entriesStart = write(bytes, Varint.write(bytes, 0, pairs), words, from, to, 2);
        end = entriesStart;
    }

    StreamBlock(StreamBlock original) {
        firstId = original.firstId;
        entriesStart = original.entriesStart;
        bytes = original.bytes.clone();
        end = original.end;
        written = original.written;
        live = original.live;
        lastId = original.lastId;
    }

    boolean hasRoom(int entryBytes, int maxEntries) {
        return written < maxEntries && entryBytes < MAX_BYTES - end;
    }

    void append(StreamId id, Slice[] words, int from, int to) {
        int pairs = (to - from) / 2;
        boolean ownNames = !hasNames(words, from, to);
        int body = ownNames ? Varint.width(pairs) + width(words, from, to, 1) : width(words, from + 1, to, 2);
        int needed = end + MAX_ENTRY_HEAD_BYTES + body;
        if (needed > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(needed, Math.min(MAX_BYTES, bytes.length * 2)));
        }
        bytes[end] = (byte) (ownNames ? OWN_NAMES : 0);
        int at = Varint.write(bytes, end + 1, id.ms() - firstId.ms());
        at = Varint.write(bytes, Varint.write(bytes, at, id.sequence()), body);
        end = ownNames
                ? write(bytes, Varint.write(bytes, at, pairs), words, from, to, 1)
                : write(bytes, at, words, from + 1, to, 2);
        written++;
        live++;
        lastId = id;
    }

    private boolean hasNames(Slice[] words, int from, int to) {
        int pairs = (int) Varint.read(bytes, 0);
        if (pairs != (to - from) / 2) {
            return false;
        }
        int at = Varint.width(pairs);
        for (int i = from; i < to; i += 2) {
            int length = (int) Varint.read(bytes, at);
            at += Varint.width(length);
            if (!words[i].contentEquals(bytes, at, length)) {
                return false;
            }
            at += length;
        }
        return true;
    }

    /** Gives back the spare room of a block that takes no more entries, if that is worth a copy. */
    void seal() {
        if (bytes.length - end > end / 8) {
            bytes = Arrays.copyOf(bytes, end);
        }
    }

    long memoryBytes() {
        return FIXED_BYTES + HeapSizes.ofArray(bytes.length);
    }

    static int width(Slice[] words, int from, int to, int step) {
        int width = 0;
        for (int i = from; i < to; i += step) {
            width += Varint.stringWidth(words[i]);
        }
        return width;
    }

    private static int write(byte[] target, int offset, Slice[] words, int from, int to, int step) {
        int at = offset;
        for (int i = from; i < to; i += step) {
            at = Varint.writeString(target, at, words[i]);
        }
        return at;
    }
}
