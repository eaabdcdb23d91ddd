package io.slotwright.node.rdb;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.Slice;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.PendingEntry;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamCursor;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import java.util.ArrayList;
import java.util.List;

/** Encodes a stream as Redis 7.0 does; {@link StreamReader} describes the layout. */
final class StreamWriter {
    /** Redis's own defaults for a node. */
    private static final int MAX_NODE_ENTRIES = 100;

    private static final int MAX_NODE_BYTES = 4096;

    /** Its flags and the two parts of its id. */
    private static final int ELEMENTS_BEFORE_FIELDS = 3;

    private final RdbOutput output;
    private final StreamLog stream;
    private final ListpackBuilder node = new ListpackBuilder();
    private final List<Slice> names = new ArrayList<>();
    private long nodeBytes;
    private int matchingNames;

    StreamWriter(RdbOutput output, StreamLog stream) {
        this.output = output;
        this.stream = stream;
    }

    void write() {
        List<Integer> nodeSizes = planNodes();
        output.writeLength(nodeSizes.size());
        StreamCursor cursor = stream.range(StreamId.MIN, StreamId.MAX, false);
        for (int entries : nodeSizes) {
            writeNode(cursor, entries);
        }
        output.writeLength(stream.length());
        writeId(stream.lastId());
        writeId(stream.firstId());
        writeId(stream.maxDeletedId());
        output.writeLength(stream.entriesAdded());
        output.writeLength(stream.groups().size());
        stream.groups().forEach(this::writeGroup);
    }

    /** The number of nodes comes before them, and the number of its entries starts each, so they are counted first. */
    private List<Integer> planNodes() {
        List<Integer> sizes = new ArrayList<>();
        StreamCursor cursor = stream.range(StreamId.MIN, StreamId.MAX, false);
        while (cursor.next()) {
            if (sizes.isEmpty() || sizes.getLast() == MAX_NODE_ENTRIES || nodeBytes >= MAX_NODE_BYTES) {
                sizes.add(0);
                nodeBytes = 0;
            }
            sizes.set(sizes.size() - 1, sizes.getLast() + 1);
            cursor.forEachField((name, value) -> nodeBytes += name.length() + value.length());
        }
        return sizes;
    }

    private void writeNode(StreamCursor cursor, int entries) {
        Check.that(cursor.next(), "a stream has the entries that were counted");
        StreamId base = cursor.id();
        names.clear();
        cursor.forEachField((name, value) -> names.add(name.copy()));
        node.begin();
        node.add(entries);
        node.add(0);
        node.add(names.size());
        names.forEach(node::add);
        node.add(0);
        addEntry(cursor, base);
        for (int added = 1; added < entries && cursor.next(); added++) {
            addEntry(cursor, base);
        }
        output.writeLength(StreamReader.ID_BYTES);
        writeRawId(base);
        output.writeString(node.finish());
    }

    private void addEntry(StreamCursor cursor, StreamId base) {
        int fields = cursor.fieldCount();
        boolean sameNames = fields == names.size() && hasNodeNames(cursor);
        node.add(sameNames ? StreamReader.SAME_NAMES : 0);
        node.add(cursor.id().ms() - base.ms());
        node.add(cursor.id().sequence() - base.sequence());
        if (!sameNames) {
            node.add(fields);
        }
        cursor.forEachField((name, value) -> {
            if (!sameNames) {
                node.add(name);
            }
            node.add(value);
        });
        node.add(ELEMENTS_BEFORE_FIELDS + (sameNames ? fields : 1 + 2L * fields));
    }

    private boolean hasNodeNames(StreamCursor cursor) {
        matchingNames = 0;
        cursor.forEachField((name, value) -> {
            if (matchingNames >= 0) {
                matchingNames = name.contentEquals(names.get(matchingNames)) ? matchingNames + 1 : -1;
            }
        });
        return matchingNames == names.size();
    }

    private void writeGroup(ConsumerGroup group) {
        output.writeString(group.name().slice());
        writeId(group.lastDeliveredId());
        output.writeLength(group.entriesRead());
        output.writeLength(group.pending().size());
        for (PendingEntry entry : group.pending().values()) {
            writeRawId(entry.id());
            output.writeLong(entry.deliveredAtMs());
            output.writeLength(entry.deliveryCount());
        }
        output.writeLength(group.consumers().size());
        for (StreamConsumer consumer : group.consumers()) {
            output.writeString(consumer.name().slice());
            output.writeLong(consumer.seenAtMs());
            output.writeLength(consumer.pending().size());
            consumer.pending().keySet().forEach(this::writeRawId);
        }
    }

    private void writeId(StreamId id) {
        output.writeLength(id.ms());
        output.writeLength(id.sequence());
    }

    private void writeRawId(StreamId id) {
        output.writeBigEndianLong(id.ms());
        output.writeBigEndianLong(id.sequence());
    }
}
