package io.slotwright.node.command.stream;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamId;
import java.util.List;

/**
 * One command's changes to a consumer group. What it does depends on the clock, so each change is replicated as its
 * outcome, in commands that Redis understands too.
 */
final class GroupChanges {
    private final Call call;
    private final Slice key;
    private final ConsumerGroup group;
    private final StreamConsumer consumer;

    /** Makes the consumer if it is new, and notes that it was seen. */
    GroupChanges(Call call, Slice key, ConsumerGroup group, Blob consumerName) {
        this.call = call;
        this.key = key;
        this.group = group;
        StreamConsumer known = group.consumer(consumerName);
        consumer = known == null ? group.createConsumer(consumerName, call.nowMs()) : known;
        consumer.setSeenAtMs(call.nowMs());
        if (known == null) {
            call.countChanges(1);
            call.keys().announce(key, EventClass.STREAM, "xgroup-createconsumer");
            call.replicateAs("XGROUP", "CREATECONSUMER", key, group.name(), consumerName);
        }
    }

    StreamConsumer consumer() {
        return consumer;
    }

    /** Makes entries of the stream pending for the consumer. */
    void assign(List<StreamId> ids, long deliveredAtMs, long deliveryCount) {
        for (StreamId id : ids) {
            group.assign(id, consumer, deliveredAtMs, deliveryCount);
        }
        call.countChanges(ids.size());
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            Args claim = Args.of("XCLAIM", key, group.name(), consumer.name(), 0);
            ids.forEach(claim::add);
            effect.command(claim.add("TIME")
                    .add(deliveredAtMs)
                    .add("RETRYCOUNT")
                    .add(deliveryCount)
                    .add("FORCE")
                    .add("JUSTID"));
        }
    }

    /** For a pending entry that the stream no longer has. */
    void forget(StreamId id) {
        if (group.acknowledge(id)) {
            call.countChanges(1);
            call.replicateAs("XACK", key, group.name(), id);
        }
    }

    void positionMoved() {
        call.countChanges(1);
        call.replicateAs(
                "XGROUP", "SETID", key, group.name(), group.lastDeliveredId(), "ENTRIESREAD", group.entriesRead());
    }
}
