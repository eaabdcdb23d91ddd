package io.slotwright.node.cluster;

import io.slotwright.node.base.HashSlot;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Who owns each slot, and this node's open moves.
 *
 * <p>A slot whose owner has stopped claiming it is <em>released</em>: it keeps routing to that owner, which knows where
 * it went, until any other node claims it. So a slot never looks unowned while news of a move spreads.
 */
final class SlotTable {
    private final @Nullable Peer[] owners = new Peer[HashSlot.COUNT];
    private final BitSet released = new BitSet();
    private final NavigableMap<Integer, OpenMove> moves = new TreeMap<>();
    /** The nodes whose cached slot sets are out of date. One pass rebuilds them all, however many slots changed. */
    private final Set<Peer> outdated = new HashSet<>();

    private final BitSet rerouted = new BitSet();
    private int assigned;

    @Nullable
    Peer owner(int slot) {
        return owners[slot];
    }

    int assigned() {
        return assigned;
    }

    void assign(int slot, @Nullable Peer owner) {
        Peer previous = owners[slot];
        setReleased(slot, false);
        if (previous == owner) {
            return;
        }
        count(previous, -1);
        count(owner, 1);
        owners[slot] = owner;
        rerouted.set(slot);
    }

    private void count(@Nullable Peer owner, int change) {
        if (owner != null) {
            owner.slotCount += change;
            assigned += change;
            outdated.add(owner);
        }
    }

    void unassignAll(Peer owner) {
        ownedBy(owner).forEach(slot -> assign(slot, null));
    }

    boolean isReleased(int slot) {
        return released.get(slot);
    }

    void setReleased(int slot, boolean isReleased) {
        Peer owner = owners[slot];
        if (owner != null && released.get(slot) != isReleased) {
            released.set(slot, isReleased);
            outdated.add(owner);
        }
    }

    SlotSet ownedBy(Peer node) {
        refresh();
        return node.owned;
    }

    /** The slots that the node owns and has not released. */
    SlotSet claimedBy(Peer node) {
        refresh();
        return node.claimed;
    }

    private void refresh() {
        if (outdated.isEmpty()) {
            return;
        }
        Map<Peer, SlotSet.Builder> builders = new HashMap<>();
        outdated.forEach(node -> builders.put(node, new SlotSet.Builder()));
        outdated.clear();
        int first = 0;
        for (int slot = 1; slot <= HashSlot.COUNT; slot++) {
            if (slot == HashSlot.COUNT || owners[slot] != owners[first]) {
                SlotSet.Builder builder = builders.get(owners[first]);
                if (builder != null) {
                    builder.add(first, slot - 1);
                }
                first = slot;
            }
        }
        builders.forEach((node, builder) -> {
            node.owned = builder.build();
            node.claimed = released.isEmpty() ? node.owned : withoutReleased(node.owned);
        });
    }

    private SlotSet withoutReleased(SlotSet slots) {
        BitSet kept = slots.toBitSet();
        kept.andNot(released);
        return SlotSet.of(kept);
    }

    @Nullable
    OpenMove move(int slot) {
        return moves.isEmpty() ? null : moves.get(slot);
    }

    List<OpenMove> moves() {
        return List.copyOf(moves.values());
    }

    void open(OpenMove move) {
        moves.put(move.slot(), move);
        rerouted.set(move.slot());
    }

    void closeMove(int slot) {
        if (!moves.isEmpty() && moves.remove(slot) != null) {
            rerouted.set(slot);
        }
    }

    void closeMoves(Predicate<OpenMove> which) {
        moves().stream().filter(which).forEach(move -> closeMove(move.slot()));
    }

    /** For changes that touch routes without touching owners, such as a new address. */
    void rerouteAll() {
        rerouted.set(0, HashSlot.COUNT);
    }

    SlotSet takeRerouted() {
        if (rerouted.isEmpty()) {
            return SlotSet.EMPTY;
        }
        SlotSet slots = SlotSet.of(rerouted);
        rerouted.clear();
        return slots;
    }
}
