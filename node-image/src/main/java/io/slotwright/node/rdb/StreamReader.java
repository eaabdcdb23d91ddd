package io.slotwright.node.rdb;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Decodes a stream. Its entries come in listpacks, each of which starts with the field names of its first entry; an
 * entry with the same names leaves them out, and gives its id as a difference from the listpack's.
 */
final class StreamReader {
    static final int DELETED = 1;
    static final int SAME_NAMES = 2;
    static final int ID_BYTES = 16;

    /** Shared names are stored more than once here, so a crafted listpack could otherwise ask for any amount of memory. */
    private static final int MAX_NAME_EXPANSION = 1024;

    private final RdbInput input;
    private final int type;
    private final StreamLog stream;
    private final ByteSink room = new ByteSink(0);
    private final Slice view = new Slice();

    StreamReader(RdbInput input, int type, StreamLog stream) {
        this.input = input;
        this.type = type;
        this.stream = stream;
    }

    void read() throws IOException {
        for (int left = input.readCount(); left > 0; left--) {
            RdbException.require(input.readString(room, view).length() == ID_BYTES, "a stream node's id is damaged");
            ByteBuffer id = ByteBuffer.wrap(view.toBytes());
            readNode(new StreamId(id.getLong(), id.getLong()), input.readString(room, view));
        }
        // Redis 5 could miscount a trimmed stream, so the entries count and the stated length does not.
        input.readLength();
        StreamId lastId = readId();
        RdbException.require(!stream.lastId().isAfter(lastId), "a stream has an entry beyond its last id");
        if (type == Format.STREAM_1) {
            stream.setHistory(lastId, stream.length(), StreamId.MIN);
        } else {
            // The first id, which the entries have told already.
            readId();
            StreamId maxDeletedId = readId();
            stream.setHistory(lastId, input.readLength(), maxDeletedId);
        }
        for (int left = input.readCount(); left > 0; left--) {
            readGroup();
        }
    }

    private StreamId readId() throws IOException {
        return new StreamId(input.readLength(), input.readLength());
    }

    private StreamId readRawId() throws IOException {
        return new StreamId(input.readBigEndianLong(), input.readBigEndianLong());
    }

    private void readNode(StreamId base, Slice bytes) throws RdbException {
        Listpack node = new Listpack(bytes);
        long entries = node.nextLong() + node.nextLong();
        List<Slice> names = new ArrayList<>();
        for (long left = node.nextLong(); left > 0; left--) {
            names.add(node.next().copy());
        }
        node.check(node.nextLong() == 0 && entries >= 0 && entries <= bytes.length());
        RdbException.require(
                entries * names.stream().mapToLong(Slice::length).sum() <= (long) MAX_NAME_EXPANSION * bytes.length(),
                "a stream node repeats its field names too often");
        for (long left = entries; left > 0; left--) {
            readEntry(node, base, names);
        }
        node.check(!node.hasNext());
    }

    private void readEntry(Listpack node, StreamId base, List<Slice> names) throws RdbException {
        long flags = node.nextLong();
        StreamId id = new StreamId(base.ms() + node.nextLong(), base.sequence() + node.nextLong());
        boolean sameNames = (flags & SAME_NAMES) != 0;
        long fields = sameNames ? names.size() : node.nextLong();
        List<Slice> words = new ArrayList<>();
        for (int field = 0; field < fields; field++) {
            words.add(sameNames ? names.get(field) : node.next().copy());
            words.add(node.next().copy());
        }
        // The number of elements in the entry, for reading backwards.
        node.nextLong();
        if ((flags & DELETED) == 0) {
            node.check(fields > 0 && id.isAfter(stream.lastId()));
            stream.append(id, words);
        }
    }

    private record Delivery(long atMs, long count) {}

    private void readGroup() throws IOException {
        Blob name = input.readString(room, view).toBlob();
        StreamId lastDeliveredId = readId();
        long entriesRead = type == Format.STREAM_1 ? ConsumerGroup.UNKNOWN : input.readLength();
        ConsumerGroup group = stream.createGroup(name, lastDeliveredId, entriesRead);
        if (group == null) {
            throw new RdbException("a consumer group appears twice");
        }
        if (type == Format.STREAM_1) {
            group.lag().ifPresent(lag -> group.setPosition(lastDeliveredId, stream.entriesAdded() - lag));
        }
        Map<StreamId, Delivery> unowned = new TreeMap<>();
        for (int left = input.readCount(); left > 0; left--) {
            Delivery earlier = unowned.put(readRawId(), new Delivery(input.readLong(), input.readLength()));
            RdbException.require(earlier == null, "a pending entry appears twice");
        }
        for (int left = input.readCount(); left > 0; left--) {
            readConsumer(group, unowned);
        }
        RdbException.require(unowned.isEmpty(), "a pending entry belongs to no consumer");
    }

    private void readConsumer(ConsumerGroup group, Map<StreamId, Delivery> unowned) throws IOException {
        Blob name = input.readString(room, view).toBlob();
        RdbException.require(group.consumer(name) == null, "a consumer appears twice");
        StreamConsumer consumer = group.createConsumer(name, input.readLong());
        consumer.setActiveAtMs(type == Format.STREAM_3 ? input.readLong() : consumer.seenAtMs());
        for (int left = input.readCount(); left > 0; left--) {
            StreamId id = readRawId();
            Delivery delivery = unowned.remove(id);
            if (delivery == null) {
                throw new RdbException("a consumer's entry is not pending in its group");
            }
            group.assign(id, consumer, delivery.atMs, delivery.count);
        }
    }
}
