package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamLog;
import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * When each consumer of a stream last got an entry. Redis 7.0's encoding has no room for that, so it travels where Redis
 * ignores it: in an aux field before the key, or behind the value in a DUMP.
 */
final class ConsumerActivity {
    static final String AUX_NAME = "slotwright-consumer-activity";

    private ConsumerActivity() {}

    /** Null if there is nothing that a reader would not assume anyway. */
    static @Nullable Slice of(Cell value) {
        if (value.type() != ValueType.STREAM) {
            return null;
        }
        List<StreamConsumer> consumers = consumers(value);
        ByteBuffer times = ByteBuffer.allocate(consumers.size() * Long.BYTES);
        consumers.forEach(consumer -> times.putLong(consumer.activeAtMs()));
        boolean assumed = consumers.stream().allMatch(consumer -> consumer.activeAtMs() == consumer.seenAtMs());
        return assumed ? null : Slice.of(times.array());
    }

    /** Does nothing if the times do not fit the value, as when another tool has filtered the file. */
    static void apply(Slice encoded, Cell value) {
        List<StreamConsumer> consumers = value.type() == ValueType.STREAM ? consumers(value) : List.of();
        if (encoded.length() == consumers.size() * Long.BYTES) {
            ByteBuffer times = ByteBuffer.wrap(encoded.toBytes());
            consumers.forEach(consumer -> consumer.setActiveAtMs(times.getLong()));
        }
    }

    private static List<StreamConsumer> consumers(Cell stream) {
        return StreamLog.of(stream).groups().stream()
                .flatMap(group -> group.consumers().stream())
                .toList();
    }
}
