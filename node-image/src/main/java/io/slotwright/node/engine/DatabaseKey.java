package io.slotwright.node.engine;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Slice;

/** A key in a numbered database, owned and hashable. */
record DatabaseKey(int database, Blob name, int slot) {
    static DatabaseKey of(int database, Slice key) {
        return new DatabaseKey(database, key.toBlob(), key.slot());
    }
}
