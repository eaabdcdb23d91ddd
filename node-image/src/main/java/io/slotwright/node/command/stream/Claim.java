package io.slotwright.node.command.stream;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.engine.Call;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.PendingEntry;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** One call of XCLAIM or XAUTOCLAIM, which hand pending entries over to another consumer. */
final class Claim {
    private static final int DEFAULT_COUNT = 100;
    private static final int LOOKS_PER_CLAIM = 10;
    private static final long MAX_COUNT = Long.MAX_VALUE / 16;

    private final Call call;
    private final Args args;
    private final List<StreamId> claimed = new ArrayList<>();
    private long minIdleMs;
    private long deliveredAtMs;
    private long deliveryCount = -1;
    private boolean forced;
    private boolean idsOnly;
    private StreamId lastId = StreamId.MIN;

    Claim(Call call) {
        this.call = call;
        args = call.args();
        deliveredAtMs = call.nowMs();
    }

    void runNamed() {
        StreamLog found = Streams.write(call, 1);
        ConsumerGroup group = Streams.group(found, args.get(1), args.get(2), "");
        StreamLog stream = Streams.existing(found);
        minIdleMs = Longs.parse(args.get(4), "Invalid min-idle-time argument for XCLAIM");
        List<StreamId> ids = new ArrayList<>();
        int at = 5;
        for (StreamId id; at < args.count() && (id = StreamIds.parseOrNull(args.get(at))) != null; at++) {
            ids.add(id);
        }
        parseOptions(at);
        GroupChanges changes = new GroupChanges(call, args.get(1), group, args.blob(3));
        for (StreamId id : ids) {
            PendingEntry pending = group.pending().get(id);
            if (stream.find(id) == null) {
                changes.forget(id);
            } else if (pending != null) {
                claimIfIdle(changes, pending);
            } else if (forced) {
                claim(changes, new PendingEntry(id, changes.consumer(), call.nowMs(), 1));
            }
        }
        if (lastId.isAfter(group.lastDeliveredId())) {
            group.setPosition(lastId, group.entriesRead());
            changes.positionMoved();
        }
        writeClaimed(stream);
    }

    private void parseOptions(int first) {
        for (int at = first; at < args.count(); at++) {
            String option = args.keyword(at);
            boolean hasValue = at + 1 < args.count();
            if (option.equals("FORCE")) {
                forced = true;
            } else if (option.equals("JUSTID")) {
                idsOnly = true;
            } else if (hasValue && option.equals("IDLE")) {
                deliveredAtMs = call.nowMs() - number(option, ++at);
            } else if (hasValue && option.equals("TIME")) {
                deliveredAtMs = number(option, ++at);
            } else if (hasValue && option.equals("RETRYCOUNT")) {
                deliveryCount = number(option, ++at);
            } else if (hasValue && option.equals("LASTID")) {
                lastId = StreamIds.parse(args.get(++at));
            } else {
                throw CommandException.error("Unrecognized XCLAIM option '" + args.text(at) + "'");
            }
        }
        // A client's clock may be off. A replicated time is kept, so that every copy holds the same.
        if (deliveredAtMs < 0 || (deliveredAtMs > call.nowMs() && call.client().isNormal())) {
            deliveredAtMs = call.nowMs();
        }
    }

    private long number(String option, int index) {
        return Longs.parse(args.get(index), "Invalid " + option + " option argument for XCLAIM");
    }

    void runScanning() {
        minIdleMs = Longs.parse(args.get(4), "Invalid min-idle-time argument for XAUTOCLAIM");
        StreamId start = StreamIds.parseStart(args.get(5));
        long count = DEFAULT_COUNT;
        for (int at = 6; at < args.count(); at++) {
            if (args.is(at, "COUNT") && at + 1 < args.count()) {
                count = args.longAt(++at, 1, MAX_COUNT, "COUNT must be > 0");
            } else if (args.is(at, "JUSTID")) {
                idsOnly = true;
            } else {
                throw CommandException.syntax();
            }
        }
        StreamLog found = Streams.write(call, 1);
        ConsumerGroup group = Streams.group(found, args.get(1), args.get(2), "");
        scan(Streams.existing(found), group, start, count);
    }

    private void scan(StreamLog stream, ConsumerGroup group, StreamId start, long count) {
        GroupChanges changes = new GroupChanges(call, args.get(1), group, args.blob(3));
        List<StreamId> gone = new ArrayList<>();
        Map.Entry<StreamId, PendingEntry> next = group.pending().ceilingEntry(start);
        for (long looks = count * LOOKS_PER_CLAIM;
                next != null && looks > 0 && claimed.size() + gone.size() < count;
                looks--) {
            StreamId id = next.getKey();
            if (stream.find(id) == null) {
                changes.forget(id);
                gone.add(id);
            } else {
                claimIfIdle(changes, next.getValue());
            }
            next = group.pending().higherEntry(id);
        }
        Reply reply = call.reply();
        reply.array(3);
        StreamIds.write(reply, next == null ? StreamId.MIN : next.getKey());
        writeClaimed(stream);
        reply.array(gone.size());
        gone.forEach(id -> StreamIds.write(reply, id));
    }

    private void claimIfIdle(GroupChanges changes, PendingEntry pending) {
        if (pending.idleMs(call.nowMs()) >= minIdleMs) {
            claim(changes, pending);
        }
    }

    private void claim(GroupChanges changes, PendingEntry pending) {
        long counted = idsOnly ? pending.deliveryCount() : pending.nextDeliveryCount();
        changes.assign(List.of(pending.id()), deliveredAtMs, deliveryCount < 0 ? counted : deliveryCount);
        changes.consumer().setActiveAtMs(call.nowMs());
        claimed.add(pending.id());
    }

    private void writeClaimed(StreamLog stream) {
        call.reply().array(claimed.size());
        for (StreamId id : claimed) {
            if (idsOnly) {
                StreamIds.write(call.reply(), id);
            } else {
                Streams.writeEntry(call.reply(), requireNonNull(stream.find(id)));
            }
        }
    }
}
