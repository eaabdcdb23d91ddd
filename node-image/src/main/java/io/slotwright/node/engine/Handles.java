package io.slotwright.node.engine;

import io.slotwright.node.store.Entry;
import java.util.Arrays;

/** The entries that the running command has been given, which are reused by the next. */
final class Handles {
    private static final int KEPT = 256;

    private Entry[] entries = {};
    private int used;
    private boolean changed;
    private boolean carrying;
    private boolean carried;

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
        carried = false;
    }

    /** From now on, the lock stays held and every command is on the same key, so a handle may outlast its command. */
    void startCarrying() {
        carrying = true;
    }

    void stopCarrying() {
        carrying = false;
        carried = false;
    }

    /** Whether the free handle already points at the key. */
    boolean isCarried() {
        return carried;
    }

    void markChanged() {
        changed = true;
    }

    /** Settles what was changed, under the locks that it was changed under. Voids every handle that is not carried. */
    void finish() {
        carried = carrying && used == 1;
        if (changed) {
            changed = false;
            for (int i = 0; i < used; i++) {
                entries[i].finishChange();
            }
            for (int i = 0; i < used; i++) {
                carried &= !entries[i].table().tidy();
            }
        }
        used = 0;
        if (entries.length > KEPT) {
            entries = new Entry[0];
            carried = false;
        }
    }

    /** Lets go of pages, which may be large and deleted. */
    void release() {
        for (Entry entry : entries) {
            entry.release();
        }
    }
}
