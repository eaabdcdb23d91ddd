package io.slotwright.node.command.hash;

import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.hash.Hashes;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps expired fields out of sight. A read only hides them, so it works alike on a follower. They are removed by the
 * next write, or in the background, and followers are told with HDEL.
 */
public final class LiveFields {
    private static final int FIELDS_PER_STEP = 1000;

    private LiveFields() {}

    /** Points the view at the value of a field, if it exists and has not expired. */
    public static boolean get(Call call, @Nullable Cell hash, Slice field, Slice value) {
        return hash != null && Hashes.get(hash, field, value) && isLive(call, hash, field);
    }

    static boolean isLive(Call call, Cell hash, Slice field) {
        return !hasExpired(call, hash) || !call.keys().hasPassed(Hashes.expiresAtMs(hash, field));
    }

    static boolean hasExpired(Call call, Cell hash) {
        return call.keys().hasPassed(Hashes.nextExpiryMs(hash));
    }

    static int count(Call call, @Nullable Cell hash) {
        if (hash == null) {
            return 0;
        }
        return Hashes.size(hash) - (hasExpired(call, hash) ? Hashes.countExpired(hash, call.nowMs()) : 0);
    }

    static void visit(Call call, Cell hash, int from, int to, BiConsumer<Slice, Slice> visitor) {
        if (!hasExpired(call, hash)) {
            Hashes.visit(hash, from, to, visitor);
            return;
        }
        Hashes.visit(hash, from, to, (field, value) -> {
            if (isLive(call, hash, field)) {
                visitor.accept(field, value);
            }
        });
    }

    /** The command's hash, for changing. It has no expired field. */
    static @Nullable Entry write(Call call) {
        Entry hash = call.keys().write(call.arg(1), ValueType.HASH);
        while (hash != null && hasExpired(call, hash)) {
            hash = removeSome(call, call.arg(1), hash);
        }
        return hash;
    }

    static Entry orCreate(Call call, @Nullable Entry hash) {
        return hash == null ? call.keys().create(call.arg(1), ValueType.HASH) : hash;
    }

    /** One step of the background removal. */
    static void sweep(Call call, Slice key) {
        Entry hash = call.keys().write(key);
        if (hash != null && hash.type() == ValueType.HASH && hasExpired(call, hash)) {
            removeSome(call, key, hash);
        }
    }

    /** Returns null if no field is left. */
    private static @Nullable Entry removeSome(Call call, Slice key, Entry hash) {
        Args removal = Args.of("HDEL", key);
        for (Slice field : Hashes.expiredFields(hash, call.nowMs(), FIELDS_PER_STEP)) {
            Hashes.remove(hash, field);
            removal.add(field);
        }
        call.keys().discarded(key, removal);
        call.keys().announce(key, EventClass.HASH, "hexpired");
        int size = Hashes.size(hash);
        CollectionKeys.removeIfEmpty(call, key, hash, size);
        return size == 0 ? null : hash;
    }
}
