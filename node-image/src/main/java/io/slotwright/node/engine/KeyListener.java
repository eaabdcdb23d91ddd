package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;

/** Hears what happens to keys, on the thread that does it and under the key's lock. */
public interface KeyListener {
    default void changed(Call call, int database, Slice key) {}

    default void event(int database, Slice key, EventClass type, String event) {}

    /** Under every lock, before the database is emptied. */
    default void flushing(Call call, int database) {}

    /** Once for each flush, however many databases it emptied. */
    default void flushed() {}

    /** Under every lock, before the two change places. */
    default void swapping(Call call, int first, int second) {}
}
