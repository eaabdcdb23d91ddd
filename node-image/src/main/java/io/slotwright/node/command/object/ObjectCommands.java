package io.slotwright.node.command.object;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.KeyFlag.RO;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.AccessClock;
import io.slotwright.node.store.Entry;
import io.slotwright.node.type.set.Sets;
import java.util.function.BiConsumer;

/** OBJECT and MEMORY USAGE. None of them counts as a use of the key. */
public final class ObjectCommands {
    private static final int MAX_EMBEDDED_STRING_BYTES = 44;
    private static final String POLICY_NOTE =
            " Please note that when switching between policies at runtime LRU and LFU data will take some time to adjust.";

    private ObjectCommands() {}

    public static void register(CommandTable table) {
        table.add(object("ENCODING", (call, entry) -> call.reply().bulk(encoding(entry))));
        table.add(object("REFCOUNT", (call, entry) -> call.reply().integer(1)));
        table.add(object("IDLETIME", ObjectCommands::idleTime));
        table.add(object("FREQ", ObjectCommands::frequency));
        table.add(command("MEMORY|USAGE", -3)
                .flags(READONLY)
                .key(2, RO)
                .usage("<key> [SAMPLES <count>]")
                .runs(ObjectCommands::usage));
    }

    private static Command object(String name, BiConsumer<Call, Entry> answer) {
        return command("OBJECT|" + name, 3)
                .in(Category.KEYSPACE)
                .flags(READONLY)
                .key(2, RO)
                .usage("<key>")
                .runs(call -> {
                    Entry entry = call.keys().readWithoutTouch(call.arg(2));
                    if (entry == null) {
                        call.reply().nil();
                    } else {
                        answer.accept(call, entry);
                    }
                });
    }

    /** The name of Redis's nearest equivalent. */
    private static String encoding(Entry entry) {
        boolean packed = entry.isPacked();
        return switch (entry.type()) {
            case STRING ->
                Longs.isLong(entry.view(new Slice()))
                        ? "int"
                        : entry.length() <= MAX_EMBEDDED_STRING_BYTES ? "embstr" : "raw";
            case LIST -> packed ? "listpack" : "quicklist";
            case SET -> Sets.holdsIntegers(entry) ? "intset" : packed ? "listpack" : "hashtable";
            case ZSET -> packed ? "listpack" : "skiplist";
            case HASH -> packed ? "listpack" : "hashtable";
            case STREAM -> "stream";
        };
    }

    private static void idleTime(Call call, Entry entry) {
        AccessClock clock = call.engine().accessClock();
        if (clock.countsFrequency()) {
            throw CommandException.error("An LFU maxmemory policy is selected, idle time not tracked." + POLICY_NOTE);
        }
        call.reply().integer(clock.idleSeconds(entry, call.nowMs()));
    }

    private static void frequency(Call call, Entry entry) {
        AccessClock clock = call.engine().accessClock();
        if (!clock.countsFrequency()) {
            throw CommandException.error(
                    "An LFU maxmemory policy is not selected, access frequency not tracked." + POLICY_NOTE);
        }
        call.reply().integer(clock.frequency(entry, call.nowMs()));
    }

    /** Every value keeps count of its size, so SAMPLES is only checked. */
    private static void usage(Call call) {
        Args args = call.args();
        for (int at = 3; at < args.count(); at += 2) {
            if (!args.is(at, "SAMPLES") || at + 1 == args.count() || args.longAt(at + 1) < 0) {
                throw CommandException.syntax();
            }
        }
        Entry entry = call.keys().peek(args.get(2));
        if (entry == null) {
            call.reply().nil();
        } else {
            call.reply().integer(entry.memoryBytes());
        }
    }
}
