package io.slotwright.node.command.key;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RM;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.engine.Keys;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import java.util.function.Predicate;

/** Deleting, inspecting, renaming and copying keys. */
public final class KeyCommands {
    private KeyCommands() {}

    public static void register(Engine engine) {
        CommandTable table = engine.commands();
        table.add(keyspace("DEL", -2).flags(WRITE).keys(1, -1, 1, RM, DELETE).runs(KeyCommands::delete));
        table.add(keyspace("UNLINK", -2)
                .flags(WRITE, FAST)
                .keys(1, -1, 1, RM, DELETE)
                .runs(KeyCommands::delete));
        table.add(keyspace("EXISTS", -2)
                .flags(READONLY, FAST)
                .keys(1, -1, 1, RO)
                .runs(call -> count(call, key -> call.keys().readWithoutTouch(key) != null)));
        table.add(keyspace("TOUCH", -2)
                .flags(READONLY, FAST)
                .keys(1, -1, 1, RO)
                .runs(call -> count(call, key -> touch(call, key))));
        table.add(keyspace("TYPE", 2).flags(READONLY, FAST).key(1, RO).runs(KeyCommands::type));
        table.add(keyspace("RENAME", 3)
                .flags(WRITE)
                .key(1, RW, ACCESS, DELETE)
                .key(2, OW, UPDATE)
                .runs(call -> {
                    rename(call, true);
                    call.reply().ok();
                }));
        table.add(keyspace("RENAMENX", 3)
                .flags(WRITE, FAST)
                .key(1, RW, ACCESS, DELETE)
                .key(2, OW, INSERT)
                .runs(call -> call.reply().integer(rename(call, false))));
        table.add(keyspace("MOVE", 3)
                .flags(WRITE, FAST)
                .key(1, RW, ACCESS, UPDATE)
                .runs(KeyCommands::move));
        table.add(keyspace("COPY", -3)
                .flags(WRITE, DENYOOM)
                .key(1, RO, ACCESS)
                .key(2, OW, UPDATE)
                .runs(KeyCommands::copy));
        ExpiryCommands.register(table);
        DatabaseCommands.register(table);
        ScanCommands.register(table);
    }

    static CommandBuilder keyspace(String name, int arity) {
        return command(name, arity).in(Category.KEYSPACE);
    }

    private static void delete(Call call) {
        count(call, key -> call.keys().delete(key));
    }

    private static boolean touch(Call call, Slice key) {
        Entry entry = call.keys().readWithoutTouch(key);
        if (entry != null) {
            call.engine().accessClock().used(entry, call.nowMs());
        }
        return entry != null;
    }

    private static void count(Call call, Predicate<Slice> action) {
        int count = 0;
        for (int i = 1; i < call.args().count(); i++) {
            count += action.test(call.arg(i)) ? 1 : 0;
            call.releaseEntries();
        }
        call.reply().integer(count);
    }

    private static void type(Call call) {
        Entry entry = call.keys().readWithoutTouch(call.arg(1));
        call.reply().simple(entry == null ? "none" : entry.type().label());
    }

    private static boolean rename(Call call, boolean replace) {
        Keys keys = call.keys();
        Slice from = call.arg(1);
        Slice to = call.arg(2);
        Entry source = keys.write(from);
        if (source == null) {
            throw CommandException.noSuchKey();
        }
        if (from.contentEquals(to) || (!replace && keys.write(to) != null)) {
            return false;
        }
        transfer(source, keys, to);
        keys.changed(from, EventClass.GENERIC, "rename_from");
        keys.changed(to, EventClass.GENERIC, "rename_to");
        return true;
    }

    /** The new key is made first, so that running out of memory loses nothing. */
    private static void transfer(Entry source, Keys target, Slice name) {
        putAsNew(target, name, source, source.expiresAtMs()).setAccessStamp(source.accessStamp());
        target.remove(source);
    }

    /** To subscribers the key is new, even if it takes the place of another. */
    private static Entry putAsNew(Keys target, Slice name, Cell value, long expiresAtMs) {
        if (target.exists(name)) {
            target.announce(name, EventClass.NEW, "new");
        }
        return target.put(name, value, expiresAtMs);
    }

    private static void move(Call call) {
        if (call.engine().isClustered()) {
            throw CommandException.error("MOVE is not allowed in cluster mode");
        }
        int database = DatabaseCommands.databaseAt(call, 2);
        if (database == call.client().database()) {
            throw sameObject();
        }
        Slice key = call.arg(1);
        Entry source = call.keys().write(key);
        Keys target = call.keysIn(database);
        if (source == null || target.write(key) != null) {
            call.reply().integer(0);
            return;
        }
        transfer(source, target, key);
        call.keys().changed(key, EventClass.GENERIC, "move_from");
        target.changed(key, EventClass.GENERIC, "move_to");
        call.reply().integer(1);
    }

    private static void copy(Call call) {
        Args args = call.args();
        int database = call.client().database();
        boolean replace = false;
        int at = 3;
        while (at < args.count()) {
            if (args.is(at, "DB") && at + 1 < args.count()) {
                database = DatabaseCommands.databaseAt(call, at + 1);
                at += 2;
            } else if (args.is(at++, "REPLACE")) {
                replace = true;
            } else {
                throw CommandException.syntax();
            }
        }
        if (database == call.client().database() && call.arg(1).contentEquals(call.arg(2))) {
            throw sameObject();
        }
        Entry source = call.keys().read(call.arg(1));
        Keys target = call.keysIn(database);
        if (source == null || (target.write(call.arg(2)) != null && !replace)) {
            call.reply().integer(0);
            return;
        }
        putAsNew(target, call.arg(2), source.isPacked() ? source : LooseCell.copyOf(source), source.expiresAtMs());
        target.changed(call.arg(2), EventClass.GENERIC, "copy_to");
        call.reply().integer(1);
    }

    private static CommandException sameObject() {
        return CommandException.error("source and destination objects are the same");
    }
}
