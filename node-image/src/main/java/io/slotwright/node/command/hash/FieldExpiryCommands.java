package io.slotwright.node.command.hash;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.key.Deadline;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Entry;
import io.slotwright.node.type.hash.Hashes;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** HEXPIRE and its family, as Redis 7.4 defines them. Each answers with one number for each field. */
final class FieldExpiryCommands {
    private static final int NO_FIELD = -2;
    private static final int NO_EXPIRY = -1;
    private static final int CONDITION_NOT_MET = 0;
    private static final int DONE = 1;
    private static final int DELETED = 2;
    private static final Set<String> CONDITIONS = Set.of("NX", "XX", "GT", "LT");

    private FieldExpiryCommands() {}

    static void register(CommandTable table) {
        registerPair(table, "HEXPIRE", "HTTL", Deadline.SECONDS_FROM_NOW);
        registerPair(table, "HPEXPIRE", "HPTTL", Deadline.MILLIS_FROM_NOW);
        registerPair(table, "HEXPIREAT", "HEXPIRETIME", Deadline.UNIX_SECONDS);
        registerPair(table, "HPEXPIREAT", "HPEXPIRETIME", Deadline.UNIX_MILLIS);
        table.add(command("HPERSIST", -5)
                .in(Category.HASH)
                .flags(WRITE, FAST)
                .key(1, RW, UPDATE)
                .runs(FieldExpiryCommands::persist));
    }

    private static void registerPair(CommandTable table, String setter, String getter, Deadline deadline) {
        table.add(command(setter, -6)
                .in(Category.HASH)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, UPDATE)
                .runs(call -> expire(call, deadline)));
        table.add(HashReads.reading(getter, -5).flags(FAST).key(1, RO, ACCESS).runs(call -> show(call, deadline)));
    }

    /** Checks "FIELDS count field…" at the index, starts the reply, and returns the index of the first field. */
    private static int beginFields(Call call, int index) {
        Args args = call.args();
        if (!args.is(index, "FIELDS")) {
            throw CommandException.error("Mandatory argument FIELDS is missing or not at the right position");
        }
        long count = args.longAt(index + 1, 1, Long.MAX_VALUE, "Parameter `numFields` should be greater than 0");
        if (count != args.count() - index - 2) {
            throw CommandException.error("The `numfields` parameter must match the number of arguments");
        }
        call.reply().array((int) count);
        return index + 2;
    }

    private static long parseTime(Call call, Deadline deadline) {
        if (call.args().longAt(2) < 0) {
            throw CommandException.error("invalid expire time, must be >= 0");
        }
        long timeMs = deadline.parse(call, 2);
        if (timeMs > Hashes.MAX_EXPIRY_MS) {
            throw CommandException.error("invalid expire time in '" + call.command() + "' command");
        }
        return timeMs;
    }

    private static void expire(Call call, Deadline deadline) {
        Entry hash = LiveFields.write(call);
        long timeMs = parseTime(call, deadline);
        String condition = call.args().keyword(3);
        boolean due = call.keys().hasPassed(timeMs - 1);
        List<Slice> changed = new ArrayList<>();
        for (int i = beginFields(call, CONDITIONS.contains(condition) ? 4 : 3);
                i < call.args().count();
                i++) {
            Slice field = call.arg(i);
            if (hash == null || !Hashes.get(hash, field, new Slice())) {
                call.reply().integer(NO_FIELD);
            } else if (!holds(condition, Hashes.expiresAtMs(hash, field), timeMs)) {
                call.reply().integer(CONDITION_NOT_MET);
            } else {
                if (due) {
                    Hashes.remove(hash, field);
                } else {
                    Hashes.setExpiry(hash, field, timeMs);
                }
                changed.add(field);
                call.reply().integer(due ? DELETED : DONE);
            }
        }
        if (hash != null && !changed.isEmpty()) {
            Slice key = call.arg(1);
            Args effect = due ? Args.of("HDEL", key) : Args.of("HPEXPIREAT", key, timeMs, "FIELDS", changed.size());
            changed.forEach(effect::add);
            call.replicate(effect);
            CollectionKeys.changed(call, key, changed.size(), EventClass.HASH, due ? "hdel" : "hexpire");
            CollectionKeys.removeIfEmpty(call, key, hash, Hashes.size(hash));
        }
    }

    private static boolean holds(String condition, long currentMs, long wantedMs) {
        return switch (condition) {
            case "NX" -> currentMs == Hashes.NEVER;
            case "XX" -> currentMs != Hashes.NEVER;
            case "GT" -> wantedMs > currentMs;
            case "LT" -> wantedMs < currentMs;
            default -> true;
        };
    }

    private static void show(Call call, Deadline deadline) {
        Entry hash = HashReads.read(call);
        // A field's time is rounded up to whole seconds, where a key's is rounded to the nearest.
        int roundingMs = deadline == Deadline.SECONDS_FROM_NOW || deadline == Deadline.UNIX_SECONDS ? 499 : 0;
        for (int i = beginFields(call, 2); i < call.args().count(); i++) {
            long timeMs = expiryOf(call, hash, call.arg(i));
            call.reply().integer(timeMs < 0 ? timeMs : deadline.show(timeMs + roundingMs, call.nowMs()));
        }
    }

    private static void persist(Call call) {
        Entry hash = LiveFields.write(call);
        int changed = 0;
        for (int i = beginFields(call, 2); i < call.args().count(); i++) {
            long timeMs = expiryOf(call, hash, call.arg(i));
            if (hash != null && timeMs >= 0) {
                Hashes.setExpiry(hash, call.arg(i), Hashes.NEVER);
                changed++;
            }
            call.reply().integer(timeMs < 0 ? timeMs : DONE);
        }
        CollectionKeys.changed(call, call.arg(1), changed, EventClass.HASH, "hpersist");
    }

    /** The time, or the negative answer that says why there is none. */
    private static long expiryOf(Call call, @Nullable Entry hash, Slice field) {
        if (hash == null || !LiveFields.get(call, hash, field, new Slice())) {
            return NO_FIELD;
        }
        long timeMs = Hashes.expiresAtMs(hash, field);
        return timeMs == Hashes.NEVER ? NO_EXPIRY : timeMs;
    }
}
