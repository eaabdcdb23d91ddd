package io.slotwright.node.command.string;

import static io.slotwright.node.command.string.StringCommands.string;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;
import static io.slotwright.node.engine.KeyFlag.VARIABLE_FLAGS;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.key.Deadline;
import io.slotwright.node.command.key.ExpiryCommands;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import java.util.EnumSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** SET and its relatives, and GETEX, which shares its options. */
final class SetCommands {
    private static final Set<KeyFlag> OVERWRITES = EnumSet.of(OW, UPDATE);
    private static final Set<KeyFlag> READS_TOO = EnumSet.of(RW, ACCESS, UPDATE);
    private static final Slice SET = Slice.of("SET");
    private static final Slice PXAT = Slice.of("PXAT");

    private SetCommands() {}

    static void register(CommandTable table) {
        table.add(write("SET", -3)
                .key(1, RW, ACCESS, UPDATE, VARIABLE_FLAGS)
                .findsKeys(SetCommands::keyOfSet)
                .runs(SetCommands::set));
        table.add(write("SETNX", 3).flags(FAST).key(1, OW, INSERT).runs(SetCommands::setAllIfMissing));
        table.add(write("SETEX", 4).key(1, OW, UPDATE).runs(call -> setExpiring(call, Deadline.SECONDS_FROM_NOW)));
        table.add(write("PSETEX", 4).key(1, OW, UPDATE).runs(call -> setExpiring(call, Deadline.MILLIS_FROM_NOW)));
        table.add(write("GETSET", 3).flags(FAST).key(1, RW, ACCESS, UPDATE).runs(SetCommands::getAndSet));
        table.add(write("MSET", -3).keys(1, -1, 2, OW, UPDATE).runs(SetCommands::setAll));
        table.add(write("MSETNX", -3).keys(1, -1, 2, OW, INSERT).runs(SetCommands::setAllIfMissing));
        table.add(string("GETEX", -2)
                .flags(WRITE, FAST)
                .key(1, RW, ACCESS, UPDATE)
                .runs(SetCommands::getAndExpire));
    }

    private static CommandBuilder write(String name, int arity) {
        return string(name, arity).flags(WRITE, DENYOOM);
    }

    private static void keyOfSet(Args args, KeyList into) {
        boolean reads = false;
        for (int i = 3; i < args.count(); i++) {
            reads |= args.is(i, "GET");
        }
        into.add(args.get(1), reads ? READS_TOO : OVERWRITES);
    }

    private static void set(Call call) {
        Slice key = call.arg(1);
        if (call.args().count() == 3) {
            store(call, key, call.keys().write(key), call.arg(2), Entry.NEVER);
            call.reply().ok();
            return;
        }
        SetOptions options = SetOptions.ofSet(call.args());
        long expiresAtMs = options.expiresAtMs(call);
        if (options.get) {
            StringCommands.replyValue(call, call.keys().read(key, ValueType.STRING));
        }
        Entry existing = call.keys().write(key);
        if (existing == null ? options.onlyIfPresent : options.onlyIfMissing) {
            if (!options.get) {
                call.reply().nil();
            }
            return;
        }
        store(
                call,
                key,
                existing,
                call.arg(2),
                options.keepTtl && existing != null ? existing.expiresAtMs() : expiresAtMs);
        if (expiresAtMs != Entry.NEVER) {
            announceExpiry(call, call.arg(2), expiresAtMs);
        } else if (options.keepTtl) {
            call.replicateAs(SET, key, call.arg(2), "KEEPTTL");
        } else {
            call.replicateAs(SET, key, call.arg(2));
        }
        if (!options.get) {
            call.reply().ok();
        }
    }

    private static void setExpiring(Call call, Deadline unit) {
        long expiresAtMs = unit.parsePositive(call, 2);
        store(call, call.arg(1), call.keys().write(call.arg(1)), call.arg(3), expiresAtMs);
        announceExpiry(call, call.arg(3), expiresAtMs);
        call.reply().ok();
    }

    /** Followers get the absolute time, so that the key expires at the same instant everywhere. */
    private static void announceExpiry(Call call, Slice value, long expiresAtMs) {
        call.keys().announce(call.arg(1), EventClass.GENERIC, "expire");
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            effect.array(5);
            effect.bulk(SET);
            effect.bulk(call.arg(1));
            effect.bulk(value);
            effect.bulk(PXAT);
            effect.bulk(expiresAtMs);
        }
    }

    private static void getAndSet(Call call) {
        Slice key = call.arg(1);
        StringCommands.replyValue(call, call.keys().read(key, ValueType.STRING));
        store(call, key, call.keys().write(key), call.arg(2), Entry.NEVER);
        call.replicateAs(SET, key, call.arg(2));
    }

    private static void setAll(Call call) {
        requirePairs(call);
        storePairs(call);
        call.reply().ok();
    }

    private static void setAllIfMissing(Call call) {
        requirePairs(call);
        for (int i = 1; i < call.args().count(); i += 2) {
            if (call.keys().write(call.arg(i)) != null) {
                call.reply().integer(0);
                return;
            }
        }
        storePairs(call);
        call.reply().integer(1);
    }

    private static void requirePairs(Call call) {
        if (call.args().count() % 2 == 0) {
            throw CommandException.wrongArity(call.command().name());
        }
    }

    private static void storePairs(Call call) {
        for (int i = 1; i < call.args().count(); i += 2) {
            store(call, call.arg(i), call.keys().write(call.arg(i)), call.arg(i + 1), Entry.NEVER);
            call.releaseEntries();
        }
    }

    private static void store(Call call, Slice key, @Nullable Entry existing, Slice value, long expiresAtMs) {
        Entry entry = call.keys().overwrite(key, existing, ValueType.STRING, value.length(), expiresAtMs);
        value.copyTo(entry.array(), entry.offset());
        call.keys().changed(key, EventClass.STRING, "set");
    }

    private static void getAndExpire(Call call) {
        SetOptions options = SetOptions.ofGetEx(call.args());
        Entry entry = call.keys().read(call.arg(1), ValueType.STRING);
        long expiresAtMs = entry == null ? Entry.NEVER : options.expiresAtMs(call);
        StringCommands.replyValue(call, entry);
        if (entry != null && expiresAtMs != Entry.NEVER) {
            ExpiryCommands.setExpiry(call, entry, expiresAtMs);
        } else if (entry != null && options.persist && ExpiryCommands.persist(call, entry)) {
            call.replicateAs("PERSIST", call.arg(1));
        }
    }
}
