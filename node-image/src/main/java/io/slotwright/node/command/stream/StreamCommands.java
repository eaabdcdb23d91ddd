package io.slotwright.node.command.stream;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.type.stream.StreamCursor;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;
import org.jspecify.annotations.Nullable;

/** The commands on the entries of a stream. */
public final class StreamCommands {
    private static final Slice XADD = Slice.of("XADD");
    private static final Slice MAXLEN = Slice.of("MAXLEN");

    private final Setting<Long> blockEntries;

    private StreamCommands(Config config) {
        blockEntries = config.number("stream-node-max-entries", StreamLog.DEFAULT_BLOCK_ENTRIES, 0, Long.MAX_VALUE);
    }

    public static void register(Engine engine) {
        StreamCommands commands = new StreamCommands(engine.config());
        CommandTable table = engine.commands();
        table.add(command("XADD", -5)
                .in(Category.STREAM)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, UPDATE)
                .runs(commands::add));
        table.add(Streams.stream("XTRIM", -4).flags(WRITE).key(1, RW, DELETE).runs(commands::trim));
        table.add(
                Streams.stream("XDEL", -3).flags(WRITE, FAST).key(1, RW, DELETE).runs(StreamCommands::delete));
        table.add(Streams.stream("XSETID", -3)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, UPDATE)
                .runs(StreamCommands::setHistory));
        table.add(Streams.stream("XLEN", 2).flags(READONLY, FAST).key(1, RO).runs(StreamCommands::length));
        table.add(
                Streams.stream("XRANGE", -4).flags(READONLY).key(1, RO, ACCESS).runs(call -> range(call, false)));
        table.add(Streams.stream("XREVRANGE", -4)
                .flags(READONLY)
                .key(1, RO, ACCESS)
                .runs(call -> range(call, true)));
        StreamRead.register(table);
        GroupCommands.register(table);
        PendingCommands.register(table);
        StreamInfo.register(table);
    }

    private int entriesPerBlock() {
        long configured = blockEntries.get();
        return configured == 0 ? Integer.MAX_VALUE : (int) Math.min(configured, Integer.MAX_VALUE);
    }

    private void add(Call call) {
        Args args = call.args();
        Trimming trimming = new Trimming();
        boolean creates = true;
        int at = 2;
        for (int before = 0; at != before && at < args.count(); ) {
            before = at;
            if (args.is(at, "NOMKSTREAM")) {
                creates = false;
                at++;
            } else {
                at = trimming.parseOption(args, at);
            }
        }
        Slice idWord = args.get(Math.min(at, args.count() - 1));
        boolean picksSequence = idWord.length() > 1
                && idWord.byteAt(idWord.length() - 1) == '*'
                && idWord.byteAt(idWord.length() - 2) == '-';
        StreamId given = at == args.count() || idWord.is("*") ? null : parseNewId(idWord, picksSequence);
        trimming.validate(call, false);
        int words = args.count() - at - 1;
        if (words < 2 || words % 2 != 0) {
            throw CommandException.wrongArity("xadd");
        }
        if (!picksSequence && StreamId.MIN.equals(given)) {
            throw CommandException.error("The ID specified in XADD must be greater than 0-0");
        }
        StreamLog stream = Streams.write(call, 1);
        if (stream == null && !creates) {
            call.reply().nil();
            return;
        }
        StreamId id = nextId(stream == null ? StreamId.MIN : stream.lastId(), given, picksSequence, call.nowMs());
        append(call, stream == null ? Streams.create(call, 1) : stream, id, at + 1, trimming);
    }

    private static StreamId parseNewId(Slice word, boolean picksSequence) {
        return StreamIds.parse(picksSequence ? Slice.of(word.text(word.length() - 1) + "0") : word);
    }

    private static StreamId nextId(StreamId last, @Nullable StreamId given, boolean picksSequence, long nowMs) {
        if (last.equals(StreamId.MAX)) {
            throw CommandException.error("The stream has exhausted the last possible ID, unable to add more items");
        }
        if (given == null) {
            return Long.compareUnsigned(nowMs, last.ms()) > 0 ? new StreamId(nowMs, 0) : last.next();
        }
        StreamId id = picksSequence && given.ms() == last.ms() ? new StreamId(last.ms(), last.sequence() + 1) : given;
        if (!id.isAfter(last)) {
            throw CommandException.error(
                    "The ID specified in XADD is equal or smaller than the target stream top item");
        }
        return id;
    }

    private void append(Call call, StreamLog stream, StreamId id, int firstField, Trimming trimming) {
        Args args = call.args();
        int perBlock = entriesPerBlock();
        stream.append(id, args.array(), firstField, args.count(), perBlock);
        call.keys().changed(args.get(1), EventClass.STREAM, "xadd");
        boolean trimmed = trimming.apply(stream, perBlock) > 0;
        if (trimmed) {
            call.keys().announce(args.get(1), EventClass.STREAM, "xtrim");
        }
        StreamIds.write(call.reply(), id);
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            effect.array((trimmed ? 5 : 3) + args.count() - firstField);
            effect.bulk(XADD);
            effect.bulk(args.get(1));
            if (trimmed) {
                effect.bulk(MAXLEN);
                effect.bulk(stream.length());
            }
            StreamIds.write(effect, id);
            for (int i = firstField; i < args.count(); i++) {
                effect.bulk(args.get(i));
            }
        }
    }

    private void trim(Call call) {
        Trimming trimming = new Trimming();
        for (int at = 2; at < call.args().count(); ) {
            int next = trimming.parseOption(call.args(), at);
            if (next == at) {
                throw CommandException.syntax();
            }
            at = next;
        }
        trimming.validate(call, true);
        StreamLog stream = Streams.write(call, 1);
        long removed = stream == null ? 0 : trimming.apply(stream, entriesPerBlock());
        if (stream != null && removed > 0) {
            CollectionKeys.changed(call, call.arg(1), removed, EventClass.STREAM, "xtrim");
            call.replicateAs("XTRIM", call.arg(1), MAXLEN, stream.length());
        }
        call.reply().integer(removed);
    }

    private static void delete(Call call) {
        StreamLog stream = Streams.write(call, 1);
        int removed = 0;
        if (stream != null) {
            for (StreamId id : StreamIds.parseAll(call.args(), 2)) {
                removed += stream.delete(id) ? 1 : 0;
            }
        }
        CollectionKeys.changed(call, call.arg(1), removed, EventClass.STREAM, "xdel");
        call.reply().integer(removed);
    }

    private static void setHistory(Call call) {
        Args args = call.args();
        StreamId id = StreamIds.parse(args.get(2));
        long added = -1;
        StreamId deleted = StreamId.MIN;
        for (int at = 3; at < args.count(); at += 2) {
            switch (at + 1 < args.count() ? args.keyword(at) : "") {
                case "ENTRIESADDED" -> {
                    added = args.longAt(at + 1);
                    refuseIf(added < 0, "entries_added must be positive");
                }
                case "MAXDELETEDID" -> {
                    deleted = StreamIds.parse(args.get(at + 1));
                    refuseIf(
                            deleted.isAfter(id),
                            "The ID specified in XSETID is smaller than the provided max_deleted_entry_id");
                }
                default -> throw CommandException.syntax();
            }
        }
        StreamLog stream = Streams.existing(Streams.write(call, 1));
        refuseIf(
                stream.maxDeletedId().isAfter(id),
                "The ID specified in XSETID is smaller than current max_deleted_entry_id");
        StreamCursor top = stream.range(StreamId.MIN, StreamId.MAX, true);
        refuseIf(
                top.next() && top.id().isAfter(id),
                "The ID specified in XSETID is smaller than the target stream top item");
        refuseIf(
                added >= 0 && added < stream.length(),
                "The entries_added specified in XSETID is smaller than the target stream length");
        stream.setHistory(
                id,
                added < 0 ? stream.entriesAdded() : added,
                deleted.equals(StreamId.MIN) ? stream.maxDeletedId() : deleted);
        call.countChanges(1);
        call.keys().announce(args.get(1), EventClass.STREAM, "xsetid");
        call.reply().ok();
    }

    private static void refuseIf(boolean wrong, String error) {
        if (wrong) {
            throw CommandException.error(error);
        }
    }

    private static void length(Call call) {
        StreamLog stream = Streams.read(call, 1);
        call.reply().integer(stream == null ? 0 : stream.length());
    }

    private static void range(Call call, boolean reverse) {
        Args args = call.args();
        StreamId low = StreamIds.parseStart(args.get(reverse ? 3 : 2));
        StreamId high = StreamIds.parseEnd(args.get(reverse ? 2 : 3));
        long count = Long.MAX_VALUE;
        for (int at = 4; at < args.count(); at += 2) {
            if (!args.is(at, "COUNT") || at + 1 == args.count()) {
                throw CommandException.syntax();
            }
            count = args.longAt(at + 1);
        }
        StreamLog stream = Streams.read(call, 1);
        if (stream == null) {
            call.reply().array(0);
        } else if (count <= 0) {
            call.reply().nilArray();
        } else {
            Streams.writeEntries(call.reply(), stream.range(low, high, reverse), count);
        }
    }
}
