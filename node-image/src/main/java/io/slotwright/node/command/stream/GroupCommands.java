package io.slotwright.node.command.stream;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.type.stream.ConsumerGroup;
import io.slotwright.node.type.stream.StreamConsumer;
import io.slotwright.node.type.stream.StreamId;
import io.slotwright.node.type.stream.StreamLog;

/** XGROUP. */
final class GroupCommands {
    private GroupCommands() {}

    static void register(CommandTable table) {
        table.add(command("XGROUP|CREATE", -5)
                .in(Category.STREAM)
                .flags(WRITE, DENYOOM)
                .key(2, RW, INSERT)
                .usage("<key> <group> <id|$> [MKSTREAM] [ENTRIESREAD <count>]")
                .runs(GroupCommands::create));
        table.add(Streams.stream("XGROUP|SETID", -5)
                .flags(WRITE)
                .key(2, RW, UPDATE)
                .usage("<key> <group> <id|$> [ENTRIESREAD <count>]")
                .runs(GroupCommands::setPosition));
        table.add(Streams.stream("XGROUP|DESTROY", 4)
                .flags(WRITE)
                .key(2, RW, DELETE)
                .usage("<key> <group>")
                .runs(GroupCommands::destroy));
        table.add(Streams.stream("XGROUP|CREATECONSUMER", 5)
                .flags(WRITE, DENYOOM)
                .key(2, RW, INSERT)
                .usage("<key> <group> <consumer>")
                .runs(GroupCommands::createConsumer));
        table.add(Streams.stream("XGROUP|DELCONSUMER", 5)
                .flags(WRITE)
                .key(2, RW, DELETE)
                .usage("<key> <group> <consumer>")
                .runs(GroupCommands::deleteConsumer));
    }

    private record Options(boolean makesStream, long entriesRead) {
        static Options parse(Args args, boolean creating) {
            boolean makesStream = false;
            long entriesRead = ConsumerGroup.UNKNOWN;
            for (int at = 5; at < args.count(); at++) {
                if (creating && args.is(at, "MKSTREAM")) {
                    makesStream = true;
                } else if (args.is(at, "ENTRIESREAD") && at + 1 < args.count()) {
                    entriesRead = args.longAt(++at);
                    if (entriesRead < ConsumerGroup.UNKNOWN) {
                        throw CommandException.error("value for ENTRIESREAD must be positive or -1");
                    }
                } else {
                    throw CommandTable.badSubcommand(args);
                }
            }
            return new Options(makesStream, entriesRead);
        }
    }

    private static StreamLog existing(Call call) {
        StreamLog stream = Streams.write(call, 2);
        if (stream == null) {
            throw CommandException.error(
                    "The XGROUP subcommand requires the key to exist. Note that for CREATE you may want to use"
                            + " the MKSTREAM option to create an empty stream automatically.");
        }
        return stream;
    }

    private static void create(Call call) {
        Args args = call.args();
        Options options = Options.parse(args, true);
        StreamLog stream = options.makesStream() ? Streams.write(call, 2) : existing(call);
        StreamId last = stream == null ? StreamId.MIN : stream.lastId();
        StreamId id = args.is(4, "$") ? last : StreamIds.parse(args.get(4));
        if ((stream == null ? Streams.create(call, 2) : stream).createGroup(args.blob(3), id, options.entriesRead())
                == null) {
            throw new CommandException("BUSYGROUP Consumer Group name already exists");
        }
        if (stream == null) {
            call.keys().changed(args.get(2), EventClass.STREAM, "xgroup-create");
        } else {
            groupChanged(call, "xgroup-create");
        }
        call.reply().ok();
    }

    /** A change to a group alone does not fail a WATCH, nor make a client's cache stale. */
    private static void groupChanged(Call call, String event) {
        call.countChanges(1);
        call.keys().announce(call.arg(2), EventClass.STREAM, event);
    }

    private static void setPosition(Call call) {
        Args args = call.args();
        Options options = Options.parse(args, false);
        StreamLog stream = existing(call);
        Streams.groupOfSubcommand(stream, args)
                .setPosition(
                        args.is(4, "$") ? stream.lastId() : StreamIds.parseBound(args.get(4), 0),
                        options.entriesRead());
        groupChanged(call, "xgroup-setid");
        call.reply().ok();
    }

    private static void destroy(Call call) {
        boolean destroyed = existing(call).destroyGroup(call.args().blob(3));
        if (destroyed) {
            // This also wakes the group's blocked readers, to be told that it is gone.
            call.keys().changed(call.arg(2), EventClass.STREAM, "xgroup-destroy");
        }
        call.reply().integer(destroyed);
    }

    private static void createConsumer(Call call) {
        ConsumerGroup group = Streams.groupOfSubcommand(existing(call), call.args());
        Blob name = call.args().blob(4);
        boolean absent = group.consumer(name) == null;
        if (absent) {
            group.createConsumer(name, call.nowMs());
            groupChanged(call, "xgroup-createconsumer");
        }
        call.reply().integer(absent);
    }

    private static void deleteConsumer(Call call) {
        ConsumerGroup group = Streams.groupOfSubcommand(existing(call), call.args());
        StreamConsumer consumer = group.consumer(call.args().blob(4));
        call.reply().integer(consumer == null ? 0 : consumer.pending().size());
        if (consumer != null) {
            group.deleteConsumer(consumer);
            groupChanged(call, "xgroup-delconsumer");
        }
    }
}
