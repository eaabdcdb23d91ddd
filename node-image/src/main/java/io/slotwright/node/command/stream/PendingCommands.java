package io.slotwright.node.command.stream;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.command.collection.CountedArray;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.PendingEntry;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;

/** Listing and acknowledging the entries that a group has delivered. */
final class PendingCommands {
    private PendingCommands() {}

    static void register(CommandTable table) {
        table.add(command("XACK", -4)
                .in(Category.STREAM)
                .flags(WRITE, FAST)
                .key(1, RW, UPDATE)
                .runs(PendingCommands::acknowledge));
        table.add(Streams.stream("XPENDING", -3)
                .flags(READONLY)
                .key(1, RO, ACCESS)
                .runs(PendingCommands::pending));
        table.add(Streams.stream("XCLAIM", -6)
                .flags(WRITE, FAST)
                .key(1, RW, UPDATE)
                .runs(call -> new Claim(call).runNamed()));
        table.add(Streams.stream("XAUTOCLAIM", -6)
                .flags(WRITE, FAST)
                .key(1, RW, DELETE)
                .runs(call -> new Claim(call).runScanning()));
    }

    private static void acknowledge(Call call) {
        StreamLog stream = Streams.write(call, 1);
        ConsumerGroup group = stream == null ? null : stream.group(call.args().blob(2));
        int acknowledged = 0;
        if (group != null) {
            for (StreamId id : StreamIds.parseAll(call.args(), 3)) {
                acknowledged += group.acknowledge(id) ? 1 : 0;
            }
        }
        if (acknowledged > 0) {
            call.countChanges(acknowledged);
        }
        call.reply().integer(acknowledged);
    }

    private static ConsumerGroup readGroup(Call call) {
        return Streams.group(Streams.read(call, 1), call.arg(1), call.arg(2), "");
    }

    private static void pending(Call call) {
        Args args = call.args();
        if (args.count() == 3) {
            summarize(call.reply(), readGroup(call));
            return;
        }
        if (args.count() < 6 || args.count() > 9) {
            throw CommandException.syntax();
        }
        int at = args.is(3, "IDLE") ? 5 : 3;
        long minIdleMs = at == 5 ? args.longAt(4) : 0;
        if (args.count() < at + 3) {
            throw CommandException.syntax();
        }
        long count = args.longAt(at + 2);
        StreamId low = StreamIds.parseStart(args.get(at));
        StreamId high = StreamIds.parseEnd(args.get(at + 1));
        ConsumerGroup group = readGroup(call);
        NavigableMap<StreamId, PendingEntry> pending = group.pending();
        if (at + 3 < args.count()) {
            StreamConsumer consumer = group.consumer(args.blob(at + 3));
            pending = consumer == null ? Collections.emptyNavigableMap() : consumer.pending();
        }
        list(
                call,
                low.isAfter(high)
                        ? List.of()
                        : pending.subMap(low, true, high, true).values(),
                count,
                minIdleMs);
    }

    private static void list(Call call, Iterable<PendingEntry> pending, long count, long minIdleMs) {
        CountedArray entries = new CountedArray(call.reply());
        for (Iterator<PendingEntry> rest = pending.iterator(); entries.count() < count && rest.hasNext(); ) {
            PendingEntry entry = rest.next();
            if (entry.idleMs(call.nowMs()) >= minIdleMs) {
                Reply reply = entries.next();
                reply.array(4);
                StreamIds.write(reply, entry.id());
                reply.bulk(entry.owner().name());
                reply.integer(entry.idleMs(call.nowMs()));
                reply.integer(entry.deliveryCount());
            }
        }
        entries.end();
    }

    private static void summarize(Reply reply, ConsumerGroup group) {
        NavigableMap<StreamId, PendingEntry> pending = group.pending();
        reply.array(4);
        reply.integer(pending.size());
        if (pending.isEmpty()) {
            reply.nil();
            reply.nil();
            reply.nilArray();
            return;
        }
        StreamIds.write(reply, pending.firstKey());
        StreamIds.write(reply, pending.lastKey());
        CountedArray owners = new CountedArray(reply);
        for (StreamConsumer consumer : group.consumers()) {
            if (!consumer.pending().isEmpty()) {
                owners.next().array(2);
                reply.bulk(consumer.name());
                reply.bulk(consumer.pending().size());
            }
        }
        owners.end();
    }
}
