package io.slotwright.node.command.hash;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.LongDouble;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Entry;
import io.slotwright.node.type.hash.Hashes;
import org.jspecify.annotations.Nullable;

/** Changing hashes. */
public final class HashCommands {
    private static final Slice ZERO = Slice.of("0");

    private HashCommands() {}

    public static void register(Engine engine) {
        CommandTable table = engine.commands();
        table.add(
                growing("HSET", -4).key(1, RW, UPDATE).runs(call -> call.reply().integer(set(call))));
        table.add(growing("HMSET", -4).key(1, RW, UPDATE).runs(call -> {
            set(call);
            call.reply().ok();
        }));
        table.add(growing("HSETNX", 4).key(1, RW, INSERT).runs(HashCommands::setIfAbsent));
        table.add(growing("HINCRBY", 4).key(1, RW, ACCESS, UPDATE).runs(HashCommands::add));
        table.add(growing("HINCRBYFLOAT", 4).key(1, RW, ACCESS, UPDATE).runs(HashCommands::addFloat));
        table.add(command("HDEL", -3)
                .in(Category.HASH)
                .flags(WRITE, FAST)
                .key(1, RW, DELETE)
                .runs(HashCommands::delete));
        HashReads.register(table);
        FieldExpiryCommands.register(table);
        engine.hooks().setPartExpiry(LiveFields::sweep);
    }

    private static CommandBuilder growing(String name, int arity) {
        return command(name, arity).in(Category.HASH).flags(WRITE, DENYOOM, FAST);
    }

    private static int set(Call call) {
        Args args = call.args();
        if (args.count() % 2 != 0) {
            throw CommandException.wrongArity(call.command().name());
        }
        Entry hash = LiveFields.orCreate(call, LiveFields.write(call));
        int added = 0;
        for (int i = 2; i < args.count(); i += 2) {
            if (Hashes.put(hash, args.get(i), args.get(i + 1))) {
                added++;
            } else {
                Hashes.setExpiry(hash, args.get(i), Hashes.NEVER);
            }
        }
        CollectionKeys.changed(call, args.get(1), args.count() / 2 - 1, EventClass.HASH, "hset");
        return added;
    }

    private static void setIfAbsent(Call call) {
        Entry hash = LiveFields.write(call);
        boolean absent = !LiveFields.get(call, hash, call.arg(2), new Slice());
        if (absent) {
            put(call, hash, call.arg(3), "hset");
        }
        call.reply().integer(absent);
    }

    private static void add(Call call) {
        long amount = call.args().longAt(3);
        Entry hash = LiveFields.write(call);
        long old = Longs.parse(valueOrZero(call, hash), "hash value is not an integer");
        if (amount > 0 ? old > Long.MAX_VALUE - amount : old < Long.MIN_VALUE - amount) {
            throw CommandException.error("increment or decrement would overflow");
        }
        byte[] digits = new byte[Longs.width(old + amount)];
        Longs.write(old + amount, digits, 0);
        put(call, hash, Slice.of(digits), "hincrby");
        call.reply().integer(old + amount);
    }

    private static void addFloat(Call call) {
        Slice amount = call.arg(3);
        if (!LongDouble.isValid(amount)) {
            throw CommandException.notAFloat();
        }
        if (Double.isInfinite(Doubles.parseOrNaN(amount))) {
            throw CommandException.error("value is NaN or Infinity");
        }
        Entry existing = LiveFields.write(call);
        Slice old = valueOrZero(call, existing);
        if (!LongDouble.isValid(old)) {
            throw CommandException.error("hash value is not a float");
        }
        Slice sum = Slice.of(LongDouble.add(old, amount));
        long expiresAtMs = Hashes.expiresAtMs(put(call, existing, sum, "hincrbyfloat"), call.arg(2));
        call.replicateAs("HSET", call.arg(1), call.arg(2), sum);
        if (expiresAtMs != Hashes.NEVER) {
            call.replicateAs("HPEXPIREAT", call.arg(1), expiresAtMs, "FIELDS", 1, call.arg(2));
        }
        call.reply().bulk(sum);
    }

    private static Slice valueOrZero(Call call, @Nullable Entry hash) {
        Slice value = new Slice();
        return LiveFields.get(call, hash, call.arg(2), value) ? value : ZERO;
    }

    private static Entry put(Call call, @Nullable Entry existing, Slice value, String event) {
        Entry hash = LiveFields.orCreate(call, existing);
        Hashes.put(hash, call.arg(2), value);
        call.keys().changed(call.arg(1), EventClass.HASH, event);
        return hash;
    }

    private static void delete(Call call) {
        Entry hash = LiveFields.write(call);
        int removed = 0;
        if (hash != null) {
            for (int i = 2; i < call.args().count(); i++) {
                removed += Hashes.remove(hash, call.arg(i)) ? 1 : 0;
            }
            CollectionKeys.changed(call, call.arg(1), removed, EventClass.HASH, "hdel");
            CollectionKeys.removeIfEmpty(call, call.arg(1), hash, Hashes.size(hash));
        }
        call.reply().integer(removed);
    }
}
