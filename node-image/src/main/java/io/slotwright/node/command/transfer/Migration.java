package io.slotwright.node.command.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.SlotRange;
import io.slotwright.node.engine.Call;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.rdb.Parcel;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Database;
import io.slotwright.node.store.Entry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * One MIGRATE. The keys stay locked from being read until they are deleted, and only a key that the target has confirmed
 * is deleted, so whatever fails, each key is on at least one side.
 */
final class Migration {

    /** Replies are read after so many keys, before they could fill the socket and stall the target. */
    private static final int KEYS_PER_ROUND = 1024;

    /** A parcel takes no further key once it is this large, since its slots are locked while it travels. */
    private static final int PARCEL_BYTES = 256 * 1024;

    private static final byte[] RESTORE = "RESTORE".getBytes(US_ASCII);
    private static final byte[] RESTORE_ASKING = "RESTORE-ASKING".getBytes(US_ASCII);
    private static final byte[] REPLACE = "REPLACE".getBytes(US_ASCII);

    private static final byte[] DEL = "DEL".getBytes(US_ASCII);

    private final Call call;
    private final MigrateRequest request;
    private final Courier courier;
    private final ByteSink payload = new ByteSink(256);
    private final List<Slice> confirmed = new ArrayList<>();

    Migration(Call call, MigrateRequest request, Targets targets) {
        this.call = call;
        this.request = request;
        courier = new Courier(request, targets);
    }

    void run() {
        try {
            SlotRange slots = request.slots();
            if (slots == null) {
                moveNamedKeys();
            } else {
                moveSomeKeysOf(slots);
            }
        } finally {
            deleteConfirmed();
        }
    }

    private void moveNamedKeys() {
        List<Slice> present =
                request.keys().stream().filter(call.keys()::exists).toList();
        call.releaseEntries();
        if (present.isEmpty()) {
            call.reply().simple("NOKEY");
            return;
        }
        courier.run(() -> sendOneByOne(present));
        call.reply().ok();
    }

    private void sendOneByOne(List<Slice> keys) throws IOException {
        for (int from = 0; from < keys.size() && courier.isAdmitted(); from += KEYS_PER_ROUND) {
            List<Slice> round = keys.subList(from, Math.min(keys.size(), from + KEYS_PER_ROUND));
            for (Slice key : round) {
                writeRestore(key);
                courier.sendIfFull();
            }
            courier.send();
            for (Slice key : round) {
                if (courier.confirms()) {
                    confirmed.add(key);
                }
            }
        }
    }

    private void moveSomeKeysOf(SlotRange slots) {
        SlotRestore.refuseIfNested(call);
        Database database = call.keys().database();
        Parcel parcel = new Parcel();
        List<Slice> packed = new ArrayList<>();
        int room = SlotRestore.MAX_KEYS;
        long keysLeft = 0;
        for (int slot = slots.first(); slot <= slots.last(); slot++) {
            if (room > 0 && parcel.bytes() < PARCEL_BYTES) {
                room -= pack(database.keysInSlot(slot, room), parcel, packed);
            }
            keysLeft += database.countInSlot(slot);
        }
        if (!packed.isEmpty()) {
            Args restore = Args.of(SlotRestore.NAME, slots.first(), slots.last(), parcel.seal());
            courier.run(() -> {
                courier.output().command(restore);
                courier.send();
                if (courier.confirms()) {
                    confirmed.addAll(packed);
                }
            });
        }
        call.reply().integer(keysLeft - confirmed.size());
    }

    /** Returns how many keys it was given. */
    private int pack(List<Slice> keys, Parcel parcel, List<Slice> packed) {
        for (int i = 0; i < keys.size() && parcel.bytes() < PARCEL_BYTES; i++) {
            Slice key = keys.get(i);
            Entry entry = call.keys().peek(key);
            if (entry == null) {
                // It has expired. Where reads only hide such a key, its slot would never be empty.
                call.keys().delete(key);
                call.logEffects();
            } else {
                parcel.add(key, entry, millisLeft(entry));
                packed.add(key);
            }
            call.releaseEntries();
        }
        return keys.size();
    }

    private long millisLeft(Entry entry) {
        return entry.expiresAtMs() == Entry.NEVER ? Parcel.NO_EXPIRY : Math.max(1, entry.expiresAtMs() - call.nowMs());
    }

    private void writeRestore(Slice key) {
        Entry entry = Objects.requireNonNull(call.keys().peek(key));
        payload.setLength(0);
        Dumps.write(entry, false, payload);
        RespWriter output = courier.output();
        output.array(request.replace() ? 5 : 4);
        output.bulk(call.engine().isClustered() ? RESTORE_ASKING : RESTORE);
        output.bulk(key);
        output.bulk(millisLeft(entry));
        output.bulk(payload.array(), 0, payload.length());
        if (request.replace()) {
            output.bulk(REPLACE);
        }
        call.releaseEntries();
    }

    private void deleteConfirmed() {
        if (request.copy()) {
            return;
        }
        int from = 0;
        while (from < confirmed.size()) {
            int to = request.slots() == null ? confirmed.size() : endOfSlot(from);
            delete(confirmed.subList(from, to));
            from = to;
        }
    }

    private int endOfSlot(int from) {
        int to = from + 1;
        while (to < confirmed.size()
                && confirmed.get(to).slot() == confirmed.get(from).slot()) {
            to++;
        }
        return to;
    }

    private void delete(List<Slice> keys) {
        for (Slice key : keys) {
            call.keys().delete(key);
            call.releaseEntries();
        }
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            effect.array(1 + keys.size());
            effect.bulk(DEL);
            keys.forEach(effect::bulk);
            call.logEffects();
        }
    }
}
