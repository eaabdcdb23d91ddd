package io.slotwright.node.engine;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Database;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Table;
import io.slotwright.node.store.ValueType;
import org.jspecify.annotations.Nullable;

/**
 * A command's view of one database: lookups that honour expiry, and changes that snapshots, watchers and followers hear
 * of. The caller holds the key's lock. Entries are good until the command ends.
 */
public final class Keys {
    private final Call call;
    private final Engine engine;
    private final Handles handles;
    private final Stats stats;
    private int database;

    Keys(Call call, Handles handles) {
        this.call = call;
        this.handles = handles;
        engine = call.engine();
        stats = call.stats;
    }

    Keys in(int index) {
        database = index;
        return this;
    }

    public Database database() {
        return engine.store().database(database);
    }

    /** For reading: counts a hit or a miss, and marks the key as used. */
    public @Nullable Entry read(Slice key) {
        Entry entry = readWithoutTouch(key);
        if (entry != null && !call.client().has(ClientFlag.NO_TOUCH)) {
            engine.accessClock().used(entry, call.nowMs());
        }
        return entry;
    }

    /** Refuses another type with WRONGTYPE. */
    public @Nullable Entry read(Slice key, ValueType type) {
        return ofType(read(key), type);
    }

    /** For looking at a key, as TYPE, TTL and OBJECT do. */
    public @Nullable Entry readWithoutTouch(Slice key) {
        Entry entry = peek(key);
        if (entry == null) {
            stats.add(Counter.KEYSPACE_MISSES, 1);
            announce(key, EventClass.MISS, "keymiss");
        } else {
            stats.add(Counter.KEYSPACE_HITS, 1);
        }
        return entry;
    }

    /** For changing. Call {@link #changed} afterwards, if anything did change. */
    public @Nullable Entry write(Slice key) {
        Entry entry = find(key, true);
        if (entry != null) {
            entry.prepareChange();
            handles.markChanged();
            engine.accessClock().used(entry, call.nowMs());
        }
        return entry;
    }

    public @Nullable Entry write(Slice key, ValueType type) {
        return ofType(write(key), type);
    }

    /** A lookup that leaves no trace in statistics or the key's age. */
    public @Nullable Entry peek(Slice key) {
        return find(key, false);
    }

    public boolean exists(Slice key) {
        return peek(key) != null;
    }

    /** Adds a key that {@link #write} has just found missing: packed, empty and without expiry. */
    public Entry create(Slice key, ValueType type) {
        return create(key, type, 0, Entry.NEVER);
    }

    /** As above, with room for a packed value that the caller fills in. */
    public Entry create(Slice key, ValueType type, int length, long expiresAtMs) {
        Entry entry = handles.next();
        table(key).add(key, type, length, expiresAtMs, entry);
        handles.keep();
        handles.markChanged();
        engine.accessClock().created(entry, call.nowMs());
        announce(key, EventClass.NEW, "new");
        return entry;
    }

    /** Gives the key this value and expiry, whatever it held. A large value is taken over; packed bytes are copied. */
    public Entry put(Slice key, Cell value, long expiresAtMs) {
        int length = value.isPacked() ? value.length() : Integer.BYTES;
        Entry entry = overwrite(key, write(key), value.type(), length, expiresAtMs);
        if (value.isPacked()) {
            System.arraycopy(value.array(), value.offset(), entry.array(), entry.offset(), length);
        } else {
            entry.setObject(value.object());
        }
        return entry;
    }

    /** Makes room for a new packed value, given what {@link #write} returned for the key. */
    public Entry overwrite(Slice key, @Nullable Entry existing, ValueType type, int length, long expiresAtMs) {
        if (existing == null) {
            return create(key, type, length, expiresAtMs);
        }
        existing.reset(type, length, expiresAtMs);
        return existing;
    }

    /** Also for an entry that was only read. {@link #changed} tells the others. */
    public void setExpiry(Entry entry, long expiresAtMs) {
        entry.prepareChange();
        handles.markChanged();
        entry.setExpiry(expiresAtMs);
    }

    /** Removes the key and nothing else: {@link #changed} tells the others. */
    public void remove(Entry entry) {
        handles.markChanged();
        entry.table().remove(entry);
    }

    /** Removes the key if it is there, with a "del" event. */
    public boolean delete(Slice key) {
        Entry entry = find(key, true);
        if (entry != null) {
            remove(entry);
            changed(key, EventClass.GENERIC, "del");
        }
        return entry != null;
    }

    /** Counts a change, which makes the command replicate; tells watchers, trackers and blocked clients; and announces it. */
    public void changed(Slice key, EventClass type, String event) {
        call.countChanges(1);
        for (KeyListener listener : engine.hooks().keyListeners().members()) {
            listener.changed(call, database, key);
            listener.event(database, key, type, event);
        }
    }

    /** As {@link #changed}, without a keyspace event. */
    public void changed(Slice key) {
        call.countChanges(1);
        signal(key);
    }

    /** Only the keyspace event. */
    public void announce(Slice key, EventClass type, String event) {
        for (KeyListener listener : engine.hooks().keyListeners().members()) {
            listener.event(database, key, type, event);
        }
    }

    private void signal(Slice key) {
        for (KeyListener listener : engine.hooks().keyListeners().members()) {
            listener.changed(call, database, key);
        }
    }

    /** Whether this client should treat the time as past. The primary's stream and a load never do. */
    public boolean hasPassed(long timeMs) {
        Client.Kind kind = call.client().kind();
        return timeMs < call.nowMs()
                && kind != Client.Kind.PRIMARY
                && kind != Client.Kind.LOADER
                && kind != Client.Kind.IMPORTER;
    }

    /** Whether what has expired may be removed now. A follower and a paused primary only hide it. */
    public boolean mayRemoveExpired() {
        return !engine.isFollower() && !engine.isImporting() && !engine.pauses().areWritesPaused();
    }

    /** Removes a key on the server's own account, as expired or evicted, and tells followers to do the same. */
    public void discard(Entry entry, EventClass reason) {
        Slice key = entry.key();
        remove(entry);
        stats.add(reason == EventClass.EXPIRED ? Counter.EXPIRED_KEYS : Counter.EVICTED_KEYS, 1);
        discarded(key, Args.of("DEL", key));
        announce(key, reason, reason == EventClass.EXPIRED ? "expired" : "evicted");
    }

    /** Reports that the server removed a key or a part of it on its own account, with the command that does the same. */
    public void discarded(Slice key, Args removal) {
        stats.changes++;
        if (call.recording) {
            call.effects.begin(database, Effects.TO_ALL).command(removal);
        }
        call.isDiscarding = true;
        signal(key);
        call.isDiscarding = false;
    }

    private @Nullable Entry find(Slice key, boolean writing) {
        Entry entry = handles.next();
        if (!handles.isCarried() && !table(key).find(key, entry)) {
            return null;
        }
        handles.keep();
        if (!hasPassed(entry.expiresAtMs())) {
            return entry;
        }
        if (writing || mayRemoveExpired()) {
            discard(entry, EventClass.EXPIRED);
        }
        return null;
    }

    private Table table(Slice key) {
        int slot = key.slot();
        Check.that((call.heldMask & engine.store().stripes().maskOf(slot)) != 0, "a key is used under its lock");
        return database().table(slot);
    }

    private static @Nullable Entry ofType(@Nullable Entry entry, ValueType type) {
        if (entry != null && entry.type() != type) {
            throw CommandException.wrongType();
        }
        return entry;
    }
}
