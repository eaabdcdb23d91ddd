package io.slotwright.node.command.stream;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.BLOCKING;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RO;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CountedArray;
import io.slotwright.node.engine.Block;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.PendingEntry;
import io.slotwright.node.type.stream.StreamCursor;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One call of XREAD or XREADGROUP. */
final class StreamRead {
    private static final long NO_BLOCKING = -1;
    /** Stands for ">": the entries that the group has not delivered yet. */
    private static final StreamId UNDELIVERED = StreamId.MAX;

    private static final Set<KeyFlag> KEY_USE = Collections.unmodifiableSet(EnumSet.of(KeyFlag.RO, KeyFlag.ACCESS));

    private record Source(
            Slice key, @Nullable StreamLog stream, @Nullable ConsumerGroup group, StreamId after) {}

    private final Call call;
    private final Args args;
    private final boolean grouped;
    private long count = Long.MAX_VALUE;
    private long timeoutMs = NO_BLOCKING;
    private int groupIndex;
    private int firstKey;
    private boolean acknowledged = true;
    private int answered;
    private int mark;

    private StreamRead(Call call, boolean grouped) {
        this.call = call;
        this.grouped = grouped;
        args = call.args();
    }

    static void register(CommandTable table) {
        table.add(command("XREAD", -4)
                .in(Category.STREAM)
                .flags(READONLY, BLOCKING)
                .keysAfter("STREAMS", 1, -1, 2, RO, ACCESS)
                .findsKeys(StreamRead::findKeys)
                .runs(call -> new StreamRead(call, false).run()));
        table.add(command("XREADGROUP", -7)
                .in(Category.STREAM)
                .flags(WRITE, BLOCKING)
                .keysAfter("STREAMS", 4, -1, 2, RO, ACCESS)
                .findsKeys(StreamRead::findKeys)
                .runs(call -> new StreamRead(call, true).run()));
    }

    /** Steps over the options, since a group or a consumer may be named "streams". */
    private static void findKeys(Args args, KeyList into) {
        int at = 1;
        while (at < args.count() && !args.is(at, "STREAMS")) {
            at += args.is(at, "GROUP") ? 3 : args.is(at, "NOACK") ? 1 : 2;
        }
        for (int i = 1; i <= (args.count() - at - 1) / 2; i++) {
            into.add(args.get(at + i), KEY_USE);
        }
    }

    private void run() {
        parseOptions();
        int keys = (args.count() - firstKey) / 2;
        List<Source> sources = new ArrayList<>(keys);
        for (int i = firstKey; i < firstKey + keys; i++) {
            sources.add(source(i, args.get(i + keys)));
        }
        for (Source source : sources) {
            if (source.stream() != null) {
                serve(source, source.stream());
            }
        }
        Reply reply = call.reply();
        if (answered > 0 && reply.protocol() == 2) {
            reply.endArray(mark, answered);
        } else if (answered > 0) {
            reply.endMap(mark, answered);
        } else if (timeoutMs == NO_BLOCKING) {
            reply.nilArray();
        } else {
            block(sources);
        }
    }

    private void parseOptions() {
        for (int at = 1; at < args.count() && firstKey == 0; at++) {
            int more = args.count() - at - 1;
            if (args.is(at, "BLOCK") && more > 0) {
                if (call.isInScript()) {
                    throw CommandException.error(
                            args.text(0) + " command is not allowed with BLOCK option from scripts");
                }
                timeoutMs = Block.parseMillis(args.get(++at));
            } else if (args.is(at, "COUNT") && more > 0) {
                long given = args.longAt(++at);
                count = given > 0 ? given : Long.MAX_VALUE;
            } else if (args.is(at, "STREAMS") && more > 0) {
                if (more % 2 != 0) {
                    throw CommandException.error(
                            "Unbalanced '" + call.command() + "' list of streams: for each stream key an ID or '"
                                    + (grouped ? '>' : '$') + "' must be specified.");
                }
                firstKey = at + 1;
            } else if (args.is(at, "GROUP") && more > 1) {
                requireGrouped("GROUP");
                groupIndex = at + 1;
                at += 2;
            } else if (args.is(at, "NOACK")) {
                requireGrouped("NOACK");
                acknowledged = false;
            } else {
                throw CommandException.syntax();
            }
        }
        if (firstKey == 0) {
            throw CommandException.syntax();
        }
        if (grouped && groupIndex == 0) {
            throw CommandException.error("Missing GROUP option for XREADGROUP");
        }
    }

    private void requireGrouped(String option) {
        if (!grouped) {
            throw CommandException.error(
                    "The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
        }
    }

    private Source source(int keyIndex, Slice id) {
        Slice key = args.get(keyIndex);
        if (!grouped) {
            StreamLog stream = Streams.read(call, keyIndex);
            if (id.is(">")) {
                throw CommandException.error(
                        "The > ID can be specified only when calling XREADGROUP using the GROUP <group> <consumer> option.");
            }
            StreamId last = stream == null ? StreamId.MIN : stream.lastId();
            return new Source(key, stream, null, id.is("$") ? last : StreamIds.parse(id));
        }
        StreamLog stream = Streams.write(call, keyIndex);
        ConsumerGroup group = Streams.group(stream, key, args.get(groupIndex), " in XREADGROUP with GROUP option");
        if (id.is("$")) {
            throw CommandException.error(
                    "The $ ID is meaningless in the context of XREADGROUP: you want to read the history of this"
                            + " consumer by specifying a proper ID, or use the > ID to get new messages. The $ ID would just return an empty result set.");
        }
        return new Source(key, stream, group, id.is(">") ? UNDELIVERED : StreamIds.parse(id));
    }

    private void serve(Source source, StreamLog stream) {
        ConsumerGroup group = source.group();
        if (group == null) {
            writeEntriesAfter(source.key(), stream, source.after(), id -> {});
            return;
        }
        GroupChanges changes = new GroupChanges(call, source.key(), group, args.blob(groupIndex + 1));
        if (!source.after().equals(UNDELIVERED)) {
            redeliver(source, stream, changes);
            return;
        }
        List<StreamId> delivered = new ArrayList<>();
        writeEntriesAfter(source.key(), stream, group.lastDeliveredId(), delivered::add);
        if (!delivered.isEmpty()) {
            delivered.forEach(group::advance);
            if (acknowledged) {
                changes.assign(delivered, call.nowMs(), 1);
                changes.consumer().setActiveAtMs(call.nowMs());
            }
            changes.positionMoved();
        }
    }

    /** Leaves the stream out of the reply if it has no such entry. */
    private void writeEntriesAfter(Slice key, StreamLog stream, StreamId after, Consumer<StreamId> written) {
        if (!stream.lastId().isAfter(after)) {
            return;
        }
        StreamCursor cursor = stream.range(after.next(), StreamId.MAX, false);
        if (cursor.next()) {
            CountedArray entries = beginStream(key);
            do {
                Streams.writeEntry(entries.next(), cursor);
                written.accept(cursor.id());
            } while (entries.count() < count && cursor.next());
            entries.end();
        }
    }

    private void redeliver(Source source, StreamLog stream, GroupChanges changes) {
        NavigableMap<StreamId, PendingEntry> owned = changes.consumer().pending();
        CountedArray entries = beginStream(source.key());
        for (var next = owned.higherEntry(source.after());
                next != null && entries.count() < count;
                next = owned.higherEntry(next.getKey())) {
            StreamId id = next.getKey();
            StreamCursor entry = stream.find(id);
            Reply reply = entries.next();
            if (entry == null) {
                reply.array(2);
                StreamIds.write(reply, id);
                reply.nilArray();
            } else {
                Streams.writeEntry(reply, entry);
                changes.assign(List.of(id), call.nowMs(), next.getValue().nextDeliveryCount());
            }
        }
        entries.end();
    }

    private CountedArray beginStream(Slice key) {
        Reply reply = call.reply();
        if (answered++ == 0) {
            mark = reply.begin();
        }
        if (reply.protocol() == 2) {
            reply.array(2);
        }
        reply.bulk(key);
        return new CountedArray(reply);
    }

    /** "$" means the last id of now, so the words to run again spell it out. */
    private void block(List<Source> sources) {
        Args retry = new Args();
        for (int i = 0; i < firstKey + sources.size(); i++) {
            retry.add(args.get(i));
        }
        sources.forEach(source -> retry.add(grouped ? ">" : source.after()));
        call.block(new Block(
                sources.stream().map(Source::key).toList(),
                ValueType.STREAM,
                timeoutMs,
                Reply::nilArray,
                retry,
                grouped));
    }
}
