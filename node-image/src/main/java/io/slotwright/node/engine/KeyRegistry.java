package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Stripes;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Who is interested in which keys, in order of arrival. Each key's part is guarded by that key's lock. */
final class KeyRegistry<T> {
    private final List<Map<DatabaseKey, Set<T>>> stripes = Stream.<Map<DatabaseKey, Set<T>>>generate(HashMap::new)
            .limit(Stripes.COUNT)
            .toList();
    /** Every write asks, and these take one cache line where the maps take many. */
    private final boolean[] occupied = new boolean[Stripes.COUNT];

    private Map<DatabaseKey, Set<T>> stripe(int slot) {
        return stripes.get(slot % Stripes.COUNT);
    }

    /** Lets a writer skip making a DatabaseKey. */
    boolean mayHave(Slice key) {
        return occupied[key.slot() % Stripes.COUNT];
    }

    void add(DatabaseKey key, T member) {
        stripe(key.slot()).computeIfAbsent(key, unused -> new LinkedHashSet<>()).add(member);
        occupied[key.slot() % Stripes.COUNT] = true;
    }

    void remove(DatabaseKey key, T member) {
        Set<T> members = stripe(key.slot()).get(key);
        if (members != null && members.remove(member) && members.isEmpty()) {
            stripe(key.slot()).remove(key);
            occupied[key.slot() % Stripes.COUNT] = !stripe(key.slot()).isEmpty();
        }
    }

    Set<T> get(DatabaseKey key) {
        return stripe(key.slot()).getOrDefault(key, Set.of());
    }

    /** Needs every lock. */
    List<DatabaseKey> keys() {
        return stripes.stream().flatMap(stripe -> stripe.keySet().stream()).toList();
    }

    /** Safe without locks, for statistics. */
    int keyCount() {
        return stripes.stream().mapToInt(Map::size).sum();
    }
}
