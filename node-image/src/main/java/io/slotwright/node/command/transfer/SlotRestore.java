package io.slotwright.node.command.transfer;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.SlotRange;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.rdb.Parcel;
import io.slotwright.node.resp.Args;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** RESTORE-SLOTS: the receiving end of MIGRATE SLOTS. It keeps all keys of a {@link Parcel} or none. */
final class SlotRestore {
    static final String NAME = "RESTORE-SLOTS";

    /** The sender keeps the slots locked until the answer, so a parcel is small. */
    static final int MAX_KEYS = 512;

    private SlotRestore() {}

    static SlotRange slotsAt(Args args, int index) {
        SlotRange slots = parse(args, index);
        if (slots == null) {
            throw CommandException.error("Invalid or out of range slot");
        }
        return slots;
    }

    /** Words that are no range are left for the command to refuse. */
    static void findSlots(Args args, int index, KeyList into) {
        SlotRange slots = index + 1 < args.count() ? parse(args, index) : null;
        if (slots != null) {
            into.addWholeSlots(slots);
        }
    }

    private static @Nullable SlotRange parse(Args args, int index) {
        long first = Longs.parseOrMin(args.get(index));
        long last = Longs.parseOrMin(args.get(index + 1));
        return first >= 0 && first <= last && last < HashSlot.COUNT ? new SlotRange((int) first, (int) last) : null;
    }

    /** A follower cannot take a transaction that spans slots. */
    static void refuseIfNested(Call call) {
        if (call.isNested()) {
            throw CommandException.error("whole slots cannot be moved from a transaction or script");
        }
    }

    static void run(Call call) {
        refuseIfNested(call);
        SlotRange slots = slotsAt(call.args(), 1);
        List<Parcel.Item> items = Restore.decode(call.arg(3), payload -> Parcel.open(payload, MAX_KEYS));
        for (Parcel.Item item : items) {
            if (!slots.contains(item.key().slot())) {
                throw CommandException.error(
                        "the payload has a key of slot " + item.key().slot() + ", which was not named");
            }
        }
        call.replicateNothing();
        try {
            for (Parcel.Item item : items) {
                put(call, item);
            }
        } catch (CommandException outOfMemory) {
            // The sender keeps them all. A copy here would bring back a key that a client then deletes there.
            items.forEach(item -> takeBack(call, item.key()));
            throw outOfMemory;
        }
        call.reply().ok();
    }

    private static void put(Call call, Parcel.Item item) {
        long expiresAtMs = Restore.expiry(call.nowMs(), item.millisLeft());
        call.keys().put(item.key(), item.value(), expiresAtMs);
        call.keys().changed(item.key(), EventClass.GENERIC, "restore");
        call.releaseEntries();
        if (call.isRecording()) {
            ByteSink payload = new ByteSink(128);
            Dumps.write(item.value(), false, payload);
            Restore.replicate(call, item.key(), new Slice().wrap(payload.array(), 0, payload.length()), expiresAtMs);
            call.logEffects();
        }
    }

    private static void takeBack(Call call, Slice key) {
        if (call.keys().delete(key)) {
            call.replicateAs("DEL", key);
        }
        call.logEffects();
    }
}
