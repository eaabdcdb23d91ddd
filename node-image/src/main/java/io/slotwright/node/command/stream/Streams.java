package io.slotwright.node.command.stream;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CountedArray;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.StreamCursor;
import io.slotwright.node.type.stream.StreamLog;
import org.jspecify.annotations.Nullable;

/** Finding a command's stream and group, and writing entries. */
final class Streams {
    private Streams() {}

    static CommandBuilder stream(String name, int arity) {
        return CommandBuilder.command(name, arity).in(Category.STREAM);
    }

    static @Nullable StreamLog read(Call call, int keyIndex) {
        Entry entry = call.keys().read(call.arg(keyIndex), ValueType.STREAM);
        return entry == null ? null : StreamLog.of(entry);
    }

    static @Nullable StreamLog write(Call call, int keyIndex) {
        Entry entry = call.keys().write(call.arg(keyIndex), ValueType.STREAM);
        return entry == null ? null : StreamLog.of(entry);
    }

    static StreamLog create(Call call, int keyIndex) {
        return StreamLog.of(call.keys().create(call.arg(keyIndex), ValueType.STREAM));
    }

    static StreamLog existing(@Nullable StreamLog stream) {
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        return stream;
    }

    /** Refuses a missing stream and a missing group alike. */
    static ConsumerGroup group(@Nullable StreamLog stream, Slice key, Slice name, String errorSuffix) {
        ConsumerGroup group = stream == null ? null : stream.group(name.toBlob());
        if (group == null) {
            throw new CommandException(
                    "NOGROUP No such key '" + key + "' or consumer group '" + name + "'" + errorSuffix);
        }
        return group;
    }

    /** For the subcommands, which are "… key group". */
    static ConsumerGroup groupOfSubcommand(StreamLog stream, Args args) {
        ConsumerGroup group = stream.group(args.blob(3));
        if (group == null) {
            throw new CommandException(
                    "NOGROUP No such consumer group '" + args.text(3) + "' for key name '" + args.text(2) + "'");
        }
        return group;
    }

    static void writeEntry(Reply reply, StreamCursor entry) {
        reply.array(2);
        StreamIds.write(reply, entry.id());
        reply.array(2 * entry.fieldCount());
        entry.forEachField((name, value) -> {
            reply.bulk(name);
            reply.bulk(value);
        });
    }

    static void writeEntries(Reply reply, StreamCursor cursor, long limit) {
        CountedArray entries = new CountedArray(reply);
        while (entries.count() < limit && cursor.next()) {
            writeEntry(entries.next(), cursor);
        }
        entries.end();
    }
}
