package io.slotwright.node.rdb;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;

/** One key as a file holds it. The reader reuses the object, its key and its value for the next one. */
public final class KeyRecord {
    /** The idle time or frequency of a record that carries none. */
    public static final int UNKNOWN = -1;

    final Slice key = new Slice();
    final LooseCell value = new LooseCell(ValueType.STRING);
    int database;
    long expiresAtMs = Entry.NEVER;
    long idleSeconds = UNKNOWN;
    int frequency = UNKNOWN;

    public int database() {
        return database;
    }

    public Slice key() {
        return key;
    }

    /** Never an empty collection. A large value may be taken over; packed bytes must be copied. */
    public Cell value() {
        return value;
    }

    /** {@link Entry#NEVER} if it has no expiry. It may lie in the past. */
    public long expiresAtMs() {
        return expiresAtMs;
    }

    public long idleSeconds() {
        return idleSeconds;
    }

    public int frequency() {
        return frequency;
    }

    void copyAttributes(KeyRecord other) {
        database = other.database;
        expiresAtMs = other.expiresAtMs;
        idleSeconds = other.idleSeconds;
        frequency = other.frequency;
    }

    void clearAttributes() {
        expiresAtMs = Entry.NEVER;
        idleSeconds = UNKNOWN;
        frequency = UNKNOWN;
    }
}
