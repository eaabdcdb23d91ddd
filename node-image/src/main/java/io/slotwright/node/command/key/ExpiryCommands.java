package io.slotwright.node.command.key;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Entry;
import java.util.HashSet;
import java.util.Set;

/** Setting, reading and clearing a key's expiry. */
public final class ExpiryCommands {
    private ExpiryCommands() {}

    static void register(CommandTable table) {
        register(table, "EXPIRE", "TTL", Deadline.SECONDS_FROM_NOW);
        register(table, "PEXPIRE", "PTTL", Deadline.MILLIS_FROM_NOW);
        register(table, "EXPIREAT", "EXPIRETIME", Deadline.UNIX_SECONDS);
        register(table, "PEXPIREAT", "PEXPIRETIME", Deadline.UNIX_MILLIS);
        table.add(command("PERSIST", 2)
                .in(Category.KEYSPACE)
                .flags(WRITE, FAST)
                .key(1, RW, UPDATE)
                .runs(call -> {
                    Entry entry = call.keys().write(call.arg(1));
                    call.reply().integer(entry != null && persist(call, entry));
                }));
    }

    private static void register(CommandTable table, String setter, String getter, Deadline unit) {
        table.add(command(setter, -3)
                .in(Category.KEYSPACE)
                .flags(WRITE, FAST)
                .key(1, RW, UPDATE)
                .runs(call -> expire(call, unit)));
        table.add(command(getter, 2)
                .in(Category.KEYSPACE)
                .flags(READONLY, FAST)
                .key(1, RO, ACCESS)
                .runs(call -> show(call, unit)));
    }

    /** For the key in the first argument. A time that has come deletes it, and followers are told exactly that. */
    public static void setExpiry(Call call, Entry entry, long expiresAtMs) {
        Slice key = call.arg(1);
        if (call.keys().hasPassed(Math.max(expiresAtMs, 0) - 1)
                && !call.engine().isFollower()) {
            call.keys().delete(key);
            call.replicateAs("DEL", key);
            return;
        }
        call.keys().setExpiry(entry, expiresAtMs);
        call.keys().changed(key, EventClass.GENERIC, "expire");
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            effect.array(3);
            effect.bulk("PEXPIREAT");
            effect.bulk(key);
            effect.bulk(expiresAtMs);
        }
    }

    /** For the key in the first argument. Returns whether it had an expiry. */
    public static boolean persist(Call call, Entry entry) {
        if (entry.expiresAtMs() == Entry.NEVER) {
            return false;
        }
        call.keys().setExpiry(entry, Entry.NEVER);
        call.keys().changed(call.arg(1), EventClass.GENERIC, "persist");
        return true;
    }

    private static void expire(Call call, Deadline unit) {
        Set<String> conditions = call.args().count() == 3 ? Set.of() : conditions(call.args());
        long expiresAtMs = unit.parse(call, 2);
        Entry entry = call.keys().write(call.arg(1));
        if (entry == null || !allow(conditions, entry.expiresAtMs(), expiresAtMs)) {
            call.reply().integer(0);
        } else {
            setExpiry(call, entry, expiresAtMs);
            call.reply().integer(1);
        }
    }

    private static Set<String> conditions(Args args) {
        Set<String> conditions = new HashSet<>();
        for (int i = 3; i < args.count(); i++) {
            if (!Set.of("NX", "XX", "GT", "LT").contains(args.keyword(i))) {
                throw CommandException.error("Unsupported option " + args.get(i).text(128));
            }
            conditions.add(args.keyword(i));
        }
        if (conditions.contains("NX") && conditions.size() > 1) {
            throw CommandException.error("NX and XX, GT or LT options at the same time are not compatible");
        }
        if (conditions.contains("GT") && conditions.contains("LT")) {
            throw CommandException.error("GT and LT options at the same time are not compatible");
        }
        return conditions;
    }

    private static boolean allow(Set<String> conditions, long currentMs, long wantedMs) {
        return conditions.isEmpty()
                || (!conditions.contains(currentMs == Entry.NEVER ? "XX" : "NX")
                        && !(conditions.contains("GT") && wantedMs <= currentMs)
                        && !(conditions.contains("LT") && wantedMs >= currentMs));
    }

    private static void show(Call call, Deadline unit) {
        Entry entry = call.keys().readWithoutTouch(call.arg(1));
        if (entry == null || entry.expiresAtMs() == Entry.NEVER) {
            call.reply().integer(entry == null ? -2 : -1);
        } else {
            call.reply().integer(unit.show(entry.expiresAtMs(), call.nowMs()));
        }
    }
}
