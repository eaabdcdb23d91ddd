package io.slotwright.node.type.stream;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Check;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LargeValue;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** A stream: its entries in {@link StreamBlock}s, what it remembers of those that are gone, and its consumer groups. */
public final class StreamLog implements LargeValue {
    /** The default of {@code stream-node-max-entries}. */
    public static final int DEFAULT_BLOCK_ENTRIES = 100;

    private static final int FIXED_BYTES = 256;

    private final TreeMap<StreamId, StreamBlock> blocks = new TreeMap<>();
    private final TreeMap<Blob, ConsumerGroup> groups = new TreeMap<>();
    private @Nullable StreamBlock lastBlock;
    private long length;
    private long entriesAdded;
    private StreamId lastId = StreamId.MIN;
    private StreamId maxDeletedId = StreamId.MIN;
    /** Null until asked for after a removal. */
    private @Nullable StreamId firstId;

    private long memoryBytes = FIXED_BYTES;

    /** The stream in a cell. An empty cell gets a new one. */
    public static StreamLog of(Cell cell) {
        if (cell.isPacked()) {
            cell.setObject(new StreamLog());
        }
        return (StreamLog) cell.object();
    }

    public long length() {
        return length;
    }

    /** The highest id that the stream has ever held. */
    public StreamId lastId() {
        return lastId;
    }

    /** The id of the first entry, or {@link StreamId#MIN} if there is none. */
    public StreamId firstId() {
        if (length == 0) {
            return StreamId.MIN;
        }
        if (firstId == null) {
            StreamCursor first = range(StreamId.MIN, StreamId.MAX, false);
            Check.that(first.next(), "a stream with a length has an entry");
            firstId = first.id();
        }
        return firstId;
    }

    public StreamId maxDeletedId() {
        return maxDeletedId;
    }

    public long entriesAdded() {
        return entriesAdded;
    }

    public int blockCount() {
        return blocks.size();
    }

    /** Sets what the stream remembers of its past. The last id must be no lower than that of any entry. */
    public void setHistory(StreamId newLastId, long newEntriesAdded, StreamId newMaxDeletedId) {
        lastId = newLastId;
        entriesAdded = newEntriesAdded;
        maxDeletedId = newMaxDeletedId;
    }

    /** Appends an entry whose id is above the last id. Names and values take turns in the list. */
    public void append(StreamId id, List<Slice> namesAndValues) {
        append(id, namesAndValues.toArray(Slice[]::new), 0, namesAndValues.size(), DEFAULT_BLOCK_ENTRIES);
    }

    /** As the other form, with the names and values in the words from {@code from} up to {@code to}. */
    public void append(StreamId id, Slice[] words, int from, int to, int maxBlockEntries) {
        StreamBlock block = lastBlock;
        // XSETID can move the last id back below deleted entries that the last block still holds.
        if (block != null && !id.isAfter(block.lastId)) {
            dropDeletedTail(block);
        }
        if (block == null || !block.hasRoom(StreamBlock.width(words, from, to, 1), maxBlockEntries)) {
            int expectedBytes = 0;
            if (block != null) {
                expectedBytes = block.end + block.end / 16;
                memoryBytes -= block.memoryBytes();
                block.seal();
                memoryBytes += block.memoryBytes();
            }
            block = new StreamBlock(id, words, from, to, expectedBytes);
            addBlock(block);
        }
        memoryBytes -= block.memoryBytes();
        block.append(id, words, from, to);
        memoryBytes += block.memoryBytes();
        length++;
        entriesAdded++;
        lastId = id;
    }

    private void dropDeletedTail(StreamBlock block) {
        StreamCursor lastLive = range(block.firstId, StreamId.MAX, true);
        Check.that(lastLive.next(), "a block has a live entry");
        lastLive.truncateAfter();
    }

    private void addBlock(StreamBlock block) {
        blocks.put(block.firstId, block);
        lastBlock = block;
        memoryBytes += block.memoryBytes();
    }

    private void dropBlock(StreamBlock block) {
        blocks.remove(block.firstId);
        lastBlock = blocks.isEmpty() ? null : blocks.lastEntry().getValue();
        memoryBytes -= block.memoryBytes();
        length -= block.live;
        firstId = null;
    }

    /** The cursor is good until the stream's entries change. */
    public StreamCursor range(StreamId low, StreamId high, boolean reverse) {
        return new StreamCursor(blocks, low, high, reverse);
    }

    /** A cursor at the entry with this id, or null. */
    public @Nullable StreamCursor find(StreamId id) {
        StreamCursor cursor = range(id, id, false);
        return cursor.next() ? cursor : null;
    }

    public boolean delete(StreamId id) {
        StreamCursor entry = find(id);
        if (entry == null) {
            return false;
        }
        delete(entry);
        if (id.isAfter(maxDeletedId)) {
            maxDeletedId = id;
        }
        return true;
    }

    private void delete(StreamCursor entry) {
        entry.markDeleted();
        length--;
        firstId = null;
        if (entry.block().live == 0) {
            dropBlock(entry.block());
        }
    }

    /**
     * Removes the oldest entries while there are more than {@code maxLength}, or while they are below {@code minId}.
     * An approximate trim removes only whole blocks, and no more than {@code limit} entries. Returns how many went.
     */
    public long trim(long maxLength, StreamId minId, boolean approximate, long limit) {
        long before = length;
        while (length > 0) {
            StreamBlock first = blocks.firstEntry().getValue();
            boolean unwanted = length - first.live >= maxLength || minId.isAfter(first.lastId);
            if (!unwanted || before - length + first.live > limit) {
                break;
            }
            dropBlock(first);
        }
        if (!approximate && (length > maxLength || (length > 0 && minId.isAfter(firstId())))) {
            StreamCursor entry = range(StreamId.MIN, blocks.firstEntry().getValue().lastId, false);
            while (entry.next() && (length > maxLength || minId.isAfter(entry.id()))) {
                boolean lastOfBlock = entry.block().live == 1;
                delete(entry);
                if (lastOfBlock) {
                    break;
                }
            }
        }
        return before - length;
    }

    /** In the order of their names. */
    public Collection<ConsumerGroup> groups() {
        return Collections.unmodifiableCollection(groups.values());
    }

    public @Nullable ConsumerGroup group(Blob name) {
        return groups.get(name);
    }

    /** Returns null if the name is taken. */
    public @Nullable ConsumerGroup createGroup(Blob name, StreamId lastDeliveredId, long entriesRead) {
        if (groups.containsKey(name)) {
            return null;
        }
        ConsumerGroup group = new ConsumerGroup(this, name);
        group.setPosition(lastDeliveredId, entriesRead);
        groups.put(name, group);
        return group;
    }

    public boolean destroyGroup(Blob name) {
        ConsumerGroup group = groups.remove(name);
        if (group != null) {
            memoryBytes -= group.memoryBytes();
        }
        return group != null;
    }

    void countMemory(long change) {
        memoryBytes += change;
    }

    @Override
    public long memoryBytes() {
        return memoryBytes;
    }

    @Override
    public StreamLog copy() {
        StreamLog copy = new StreamLog();
        blocks.values().forEach(block -> copy.addBlock(new StreamBlock(block)));
        copy.length = length;
        copy.setHistory(lastId, entriesAdded, maxDeletedId);
        groups.forEach((name, group) -> copy.groups.put(name, group.copyFor(copy)));
        return copy;
    }
}
