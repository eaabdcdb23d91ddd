package io.slotwright.node.command.collection;

import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;

/** The life of a key that holds a collection: it exists exactly while the collection has an element. */
public final class CollectionKeys {
    private CollectionKeys() {}

    /** The key to add to, made if it is missing. The caller must add an element. */
    public static Entry writeOrCreate(Call call, Slice key, ValueType type) {
        Entry entry = call.keys().write(key, type);
        return entry == null ? call.keys().create(key, type) : entry;
    }

    /** Reports that so many elements changed, if any did. */
    public static void changed(Call call, Slice key, long count, EventClass type, String event) {
        if (count > 0) {
            call.countChanges(count - 1);
            call.keys().changed(key, type, event);
        }
    }

    /** Follows the report of a removal. */
    public static void removeIfEmpty(Call call, Slice key, Entry entry, int size) {
        if (size == 0) {
            call.keys().remove(entry);
            call.keys().announce(key, EventClass.GENERIC, "del");
        }
    }

    /** Replicates a result instead of the command: DEL, then "command key element…" unless it has no element. */
    public static void replicateReplacement(Call call, Args additions) {
        call.replicateAs("DEL", additions.get(1));
        if (additions.count() > 2) {
            call.replicate(additions);
        }
    }

    /** Replaces whatever the key holds with a result, or deletes it if that is empty, and replies with the size. */
    public static void store(Call call, Slice key, Cell result, int size, EventClass type, String event) {
        if (size == 0) {
            call.keys().delete(key);
        } else {
            call.keys().put(key, result, Entry.NEVER);
            call.keys().changed(key, type, event);
        }
        call.reply().integer(size);
    }
}
