package io.slotwright.node.engine;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** A small set that any thread may change, and that the hot path walks as a plain array. */
public final class Registry<T> {
    private volatile T[] members;

    Registry(T[] none) {
        members = none;
    }

    /** Not to be changed. */
    public T[] members() {
        return members;
    }

    public synchronized void setPresent(T member, boolean present) {
        List<T> changed = new ArrayList<>(List.of(members));
        if (changed.contains(member) != present) {
            if (present) {
                changed.add(member);
            } else {
                changed.remove(member);
            }
            members = changed.toArray(Arrays.copyOf(members, 0));
        }
    }

    public void add(T member) {
        setPresent(member, true);
    }

    public void remove(T member) {
        setPresent(member, false);
    }
}
