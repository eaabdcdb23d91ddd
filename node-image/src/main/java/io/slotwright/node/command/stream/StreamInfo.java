package io.slotwright.node.command.stream;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RO;

import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.PendingEntry;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamCursor;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import java.util.Iterator;
import java.util.Map;

/** XINFO. */
final class StreamInfo {
    private static final int DEFAULT_COUNT = 10;

    private StreamInfo() {}

    static void register(CommandTable table) {
        table.add(info("STREAM", -3, "<key> [FULL [COUNT <count>]]").runs(StreamInfo::describe));
        table.add(info("GROUPS", 3, "<key>").runs(StreamInfo::groups));
        table.add(info("CONSUMERS", 4, "<key> <group>").runs(StreamInfo::consumers));
    }

    private static CommandBuilder info(String name, int arity, String usage) {
        return command("XINFO|" + name, arity)
                .in(Category.STREAM)
                .flags(READONLY)
                .key(2, RO, ACCESS)
                .usage(usage);
    }

    private static void describe(Call call) {
        StreamLog stream = Streams.existing(Streams.read(call, 2));
        Args args = call.args();
        boolean full = args.count() > 3;
        boolean counted = args.count() == 6 && args.is(4, "COUNT");
        if (full && !(args.is(3, "FULL") && (counted || args.count() == 4))) {
            throw CommandTable.badSubcommand(args);
        }
        long count = counted ? args.longAt(5) : DEFAULT_COUNT;
        Reply reply = call.reply();
        reply.map(full ? 9 : 10);
        reply.field("length", stream.length());
        reply.field("radix-tree-keys", stream.blockCount());
        reply.field("radix-tree-nodes", stream.blockCount() + 1L);
        reply.field("last-generated-id", stream.lastId().toString());
        reply.field("max-deleted-entry-id", stream.maxDeletedId().toString());
        reply.field("entries-added", stream.entriesAdded());
        reply.field("recorded-first-entry-id", stream.firstId().toString());
        if (full) {
            writeContents(reply, stream, count < 0 ? DEFAULT_COUNT : count == 0 ? Long.MAX_VALUE : count);
        } else {
            reply.field("groups", stream.groups().size());
            writeEnd(reply, "first-entry", stream.range(StreamId.MIN, StreamId.MAX, false));
            writeEnd(reply, "last-entry", stream.range(StreamId.MIN, StreamId.MAX, true));
        }
    }

    private static void writeEnd(Reply reply, String name, StreamCursor cursor) {
        reply.bulk(name);
        if (cursor.next()) {
            Streams.writeEntry(reply, cursor);
        } else {
            reply.nil();
        }
    }

    private static void writeContents(Reply reply, StreamLog stream, long limit) {
        reply.bulk("entries");
        Streams.writeEntries(reply, stream.range(StreamId.MIN, StreamId.MAX, false), limit);
        reply.bulk("groups");
        reply.array(stream.groups().size());
        for (ConsumerGroup group : stream.groups()) {
            reply.map(7);
            reply.field("name", group.name().toString());
            writePosition(reply, group);
            writePending(reply, group.pending(), limit, true);
            reply.bulk("consumers");
            reply.array(group.consumers().size());
            for (StreamConsumer consumer : group.consumers()) {
                reply.map(5);
                reply.field("name", consumer.name().toString());
                reply.field("seen-time", consumer.seenAtMs());
                reply.field("active-time", consumer.activeAtMs());
                writePending(reply, consumer.pending(), limit, false);
            }
        }
    }

    private static void writePosition(Reply reply, ConsumerGroup group) {
        reply.field("last-delivered-id", group.lastDeliveredId().toString());
        reply.bulk("entries-read");
        if (group.entriesRead() == ConsumerGroup.UNKNOWN) {
            reply.nil();
        } else {
            reply.integer(group.entriesRead());
        }
        reply.bulk("lag");
        group.lag().ifPresentOrElse(reply::integer, reply::nil);
    }

    private static void writePending(Reply reply, Map<StreamId, PendingEntry> pending, long limit, boolean withOwner) {
        reply.field("pel-count", pending.size());
        reply.bulk("pending");
        int count = (int) Math.min(limit, pending.size());
        reply.array(count);
        Iterator<PendingEntry> entries = pending.values().iterator();
        for (int i = 0; i < count; i++) {
            PendingEntry entry = entries.next();
            reply.array(withOwner ? 4 : 3);
            StreamIds.write(reply, entry.id());
            if (withOwner) {
                reply.bulk(entry.owner().name());
            }
            reply.integer(entry.deliveredAtMs());
            reply.integer(entry.deliveryCount());
        }
    }

    private static void groups(Call call) {
        StreamLog stream = Streams.existing(Streams.read(call, 2));
        Reply reply = call.reply();
        reply.array(stream.groups().size());
        for (ConsumerGroup group : stream.groups()) {
            reply.map(6);
            reply.field("name", group.name().toString());
            reply.field("consumers", group.consumers().size());
            reply.field("pending", group.pending().size());
            writePosition(reply, group);
        }
    }

    private static void consumers(Call call) {
        ConsumerGroup group = Streams.groupOfSubcommand(Streams.existing(Streams.read(call, 2)), call.args());
        Reply reply = call.reply();
        reply.array(group.consumers().size());
        for (StreamConsumer consumer : group.consumers()) {
            boolean wasActive = consumer.activeAtMs() != StreamConsumer.NEVER_ACTIVE;
            reply.map(4);
            reply.field("name", consumer.name().toString());
            reply.field("pending", consumer.pending().size());
            reply.field("idle", Math.max(0, call.nowMs() - consumer.seenAtMs()));
            reply.field("inactive", wasActive ? Math.max(0, call.nowMs() - consumer.activeAtMs()) : -1);
        }
    }
}
