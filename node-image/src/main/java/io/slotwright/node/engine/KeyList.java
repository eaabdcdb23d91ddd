package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import io.slotwright.node.base.SlotRange;
import java.util.ArrayList;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The keys of a command, each with what is done to it. Reused from command to command. */
public final class KeyList {
    private static final int KEPT_CAPACITY = 1024;

    private final ArrayList<Slice> keys = new ArrayList<>();
    private final ArrayList<Set<KeyFlag>> flags = new ArrayList<>();

    private @Nullable SlotRange wholeSlots;

    /** For a command that may read and write any key of these slots. It takes their locks, and is routed by each. */
    public void addWholeSlots(SlotRange slots) {
        wholeSlots = slots;
    }

    /** Returns the slots that were added as a whole, and forgets them. */
    public @Nullable SlotRange takeWholeSlots() {
        SlotRange slots = wholeSlots;
        wholeSlots = null;
        return slots;
    }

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
        wholeSlots = null;
        if (large) {
            keys.trimToSize();
            flags.trimToSize();
        }
    }
}
