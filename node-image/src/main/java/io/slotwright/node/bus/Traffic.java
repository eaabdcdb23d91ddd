package io.slotwright.node.bus;

import io.slotwright.node.cluster.MessageType;
import io.slotwright.node.engine.Info;
import java.util.EnumMap;
import java.util.Map;

/** How many packets of each type have crossed the bus. */
final class Traffic {
    private final Map<MessageType, Long> sent = new EnumMap<>(MessageType.class);
    private final Map<MessageType, Long> received = new EnumMap<>(MessageType.class);
    private long overflows;

    synchronized void sent(MessageType type) {
        sent.merge(type, 1L, Long::sum);
    }

    synchronized void received(MessageType type) {
        received.merge(type, 1L, Long::sum);
    }

    synchronized void overflowed() {
        overflows++;
    }

    synchronized void describe(Info.Fields fields) {
        describe(fields, "sent", sent);
        describe(fields, "received", received);
        fields.put("total_cluster_links_buffer_limit_exceeded", overflows);
    }

    private static void describe(Info.Fields fields, String direction, Map<MessageType, Long> counts) {
        counts.forEach((type, count) -> fields.put("cluster_stats_messages_" + type.label() + "_" + direction, count));
        fields.put(
                "cluster_stats_messages_" + direction,
                counts.values().stream().mapToLong(Long::longValue).sum());
    }
}
