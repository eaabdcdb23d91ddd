package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import java.util.ArrayList;
import java.util.Set;

/** The keys of a command, each with what is done to it. Reused from command to command. */
public final class KeyList {
    private static final int KEPT_CAPACITY = 1024;

    private final ArrayList<Slice> keys = new ArrayList<>();
    private final ArrayList<Set<KeyFlag>> flags = new ArrayList<>();

    public void add(Slice key, Set<KeyFlag> keyFlags) {
        keys.add(key);
        flags.add(keyFlags);
    }

    public int count() {
        return keys.size();
    }

    public Slice key(int index) {
        return keys.get(index);
    }

    public Set<KeyFlag> flags(int index) {
        return flags.get(index);
    }

    public void clear() {
        boolean large = keys.size() > KEPT_CAPACITY;
        keys.clear();
        flags.clear();
        if (large) {
            keys.trimToSize();
            flags.trimToSize();
        }
    }
}
