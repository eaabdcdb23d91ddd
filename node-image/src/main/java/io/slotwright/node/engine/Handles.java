package io.slotwright.node.engine;

import io.slotwright.node.store.Entry;
import java.util.Arrays;

/** The entries that the running command has been given, which are reused by the next. */
final class Handles {
    private static final int KEPT = 256;

    private Entry[] entries = {};
    private int used;
    private boolean changed;

    /** A free handle. It stays free until {@link #keep}. */
    Entry next() {
        if (used == entries.length) {
            entries = Arrays.copyOf(entries, Math.max(8, used * 2));
            for (int i = used; i < entries.length; i++) {
                entries[i] = new Entry();
            }
        }
        return entries[used];
    }

    void keep() {
        used++;
    }

    void markChanged() {
        changed = true;
    }

    /** Settles what was changed, under the locks that it was changed under. Voids every handle. */
    void finish() {
        if (changed) {
            changed = false;
            for (int i = 0; i < used; i++) {
                entries[i].finishChange();
            }
            for (int i = 0; i < used; i++) {
                entries[i].table().tidy();
            }
        }
        used = 0;
        if (entries.length > KEPT) {
            entries = new Entry[0];
        }
    }

    /** Lets go of pages, which may be large and deleted. */
    void release() {
        for (Entry entry : entries) {
            entry.release();
        }
    }
}
