package io.slotwright.node.rdb;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.hash.Hashes;
import io.slotwright.node.type.list.Lists;
import io.slotwright.node.type.set.Sets;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.PendingEntry;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamCursor;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import io.slotwright.node.type.zset.SortedSets;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Function;

/** Values as plain Java collections, to be compared. */
final class Contents {
    private Contents() {}

    static Object of(Cell value, Function<Slice, String> text) {
        List<String> elements = new ArrayList<>();
        Map<String, Object> pairs = new TreeMap<>();
        switch (value.type()) {
            case STRING -> elements.add(text.apply(value.view(new Slice())));
            case LIST -> Lists.forEach(value, element -> elements.add(text.apply(element)));
            case SET -> Sets.forEach(value, member -> pairs.put(text.apply(member), true));
            case ZSET -> SortedSets.forEach(value, (member, score) -> pairs.put(text.apply(member), score));
            case HASH ->
                Hashes.forEach(
                        value,
                        (field, content) -> pairs.put(
                                text.apply(field), List.of(text.apply(content), Hashes.expiresAtMs(value, field))));
            case STREAM -> addStream(StreamLog.of(value), text, pairs);
        }
        return elements.isEmpty() ? pairs : elements;
    }

    private static void addStream(StreamLog stream, Function<Slice, String> text, Map<String, Object> into) {
        StreamCursor cursor = stream.range(StreamId.MIN, StreamId.MAX, false);
        while (cursor.next()) {
            Map<String, String> fields = new TreeMap<>();
            cursor.forEachField((name, value) -> fields.put(text.apply(name), text.apply(value)));
            into.put(cursor.id().toString(), fields);
        }
        into.put("last", stream.lastId().toString());
        for (ConsumerGroup group : stream.groups()) {
            into.put("group " + group.name(), group.lastDeliveredId().toString());
            for (PendingEntry entry : group.pending().values()) {
                into.put(
                        "pending " + group.name() + " " + entry.id(),
                        List.of(entry.deliveredAtMs(), entry.deliveryCount()));
            }
            for (StreamConsumer consumer : group.consumers()) {
                into.put(
                        "consumer " + group.name() + " " + consumer.name(),
                        List.of(
                                consumer.seenAtMs(),
                                consumer.activeAtMs(),
                                consumer.pending().size()));
            }
        }
    }

    /** By "database:key", each with its expiry time. */
    static Map<String, Object> ofRdb(byte[] rdb, Function<Slice, String> text) throws IOException {
        Map<String, Object> keys = new TreeMap<>();
        RdbReader.read(new RdbInput(rdb, 0, rdb.length), record -> {
            String name = record.database() + ":" + text.apply(record.key());
            assertThat(keys.put(name, List.of(record.expiresAtMs(), of(record.value(), text))))
                    .isNull();
        });
        return keys;
    }
}
