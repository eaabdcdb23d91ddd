package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import io.slotwright.node.base.SlotRange;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Stripes;
import org.jspecify.annotations.Nullable;

/** The keys that a command or a whole transaction names, and so the locks that it takes. Reused. */
public final class Footprint {
    public static final int NO_SLOT = -1;

    private final KeyList keys = new KeyList();
    private final Stripes stripes;
    private final boolean clustered;
    /** The common case skips the list. */
    private @Nullable Slice soleKey;

    private int slot;
    private int furtherSlots;
    private boolean crossSlot;
    private boolean writes;
    private boolean everything;
    private long mask;

    Footprint(Stripes stripes, boolean clustered) {
        this.stripes = stripes;
        this.clustered = clustered;
    }

    public int keyCount() {
        return soleKey == null ? keys.count() : 1;
    }

    public Slice key(int index) {
        return soleKey == null ? keys.key(index) : soleKey;
    }

    /** The slot of the first key, or {@link #NO_SLOT}. */
    public int slot() {
        return slot;
    }

    /** How many slots after {@link #slot} a command takes that works on a range of them. */
    public int furtherSlots() {
        return furtherSlots;
    }

    public boolean isCrossSlot() {
        return crossSlot;
    }

    /** Whether it may have effects: true also for PUBLISH, and for a script that is not declared read-only. */
    public boolean mayWrite() {
        return writes;
    }

    boolean takesEverything() {
        return everything;
    }

    long mask() {
        // Effects are logged under some lock, so that whoever holds them all sees the log at rest.
        return everything ? stripes.all() : mask == 0 && writes ? stripes.maskOf(0) : mask;
    }

    void measure(Command command, Args args) {
        clear();
        if (command.soleKey() == 0) {
            add(command, args);
            return;
        }
        Slice key = args.get(command.soleKey());
        soleKey = key;
        slot = key.slot();
        mask = stripes.maskOf(slot);
        writes = command.mayWrite(args);
        everything = command.has(Flag.ALL_KEYS);
    }

    void clear() {
        if (keys.count() > 0) {
            keys.clear();
        }
        soleKey = null;
        slot = NO_SLOT;
        furtherSlots = 0;
        crossSlot = false;
        writes = false;
        everything = false;
        mask = 0;
    }

    void add(Command command, Args args) {
        int first = keys.count();
        command.findKeys(args, keys);
        for (int i = first; i < keys.count(); i++) {
            int keySlot = keys.key(i).slot();
            crossSlot |= slot != NO_SLOT && keySlot != slot;
            slot = slot == NO_SLOT ? keySlot : slot;
            lockAlso(keySlot);
        }
        SlotRange whole = keys.takeWholeSlots();
        if (whole != null) {
            addWholeSlots(whole);
        }
        boolean keyless = keys.count() == first && whole == null;
        writes |= command.mayWrite(args);
        everything |= command.has(Flag.ALL_KEYS)
                || (keyless && command.has(Flag.WRITE))
                || (command.has(Flag.UNNAMED_KEYS) && (keyless || !clustered));
    }

    private void addWholeSlots(SlotRange whole) {
        crossSlot |= slot != NO_SLOT;
        slot = whole.first();
        furtherSlots = whole.last() - whole.first();
        mask |= stripes.maskOf(whole.first(), whole.last());
    }

    void lockAlso(int otherSlot) {
        mask |= stripes.maskOf(otherSlot);
    }

    void lockEverything() {
        everything = true;
    }
}
