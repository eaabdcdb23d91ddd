package io.slotwright.operator.transfer;

import io.slotwright.operator.observe.Slots;
import java.util.Comparator;
import java.util.List;

/**
 * Who holds which slots, at a moment when each slot has exactly one primary and none is on the move.
 *
 * @param shards those that have slots, in the order of their first
 * @param primaries those without slots too
 */
record Layout(List<Shard> shards, List<Server> primaries) {
    record Shard(Server primary, List<Server> followers) {
        Slots slots() {
            return primary.slots();
        }

        /** A slot that went and came back raised the epoch; a failover or restart began a new history. */
        private List<Object> identity() {
            return List.of(
                    slots(),
                    primary.field("run_id"),
                    primary.history(),
                    primary.view().myself().epoch());
        }
    }

    /** Throws if the servers are not in such a moment. */
    static Layout of(List<Server> primaries, List<Server> all) {
        Slots covered = Slots.NONE;
        for (Server primary : primaries) {
            if (!primary.view().open().isEmpty()) {
                throw new TransferException("slots are moving at " + primary.address());
            }
            if (!covered.within(primary.slots()).isEmpty()) {
                throw new TransferException(primary.address() + " is not the only primary of its data");
            }
            covered = covered.plus(primary.slots());
        }
        if (!covered.equals(Slots.ALL)) {
            throw new TransferException("no primary answers for the slots " + Slots.ALL.minus(covered));
        }
        return new Layout(
                primaries.stream()
                        .filter(primary -> !primary.slots().isEmpty())
                        .sorted(Comparator.comparingInt(
                                primary -> primary.slots().stream().findFirst().orElseThrow()))
                        .map(primary -> new Shard(
                                primary,
                                all.stream()
                                        .filter(each -> each.follows(primary))
                                        .toList()))
                        .toList(),
                primaries);
    }

    List<Slots> slots() {
        return shards.stream().map(Shard::slots).toList();
    }

    /** Whether no primary has changed and no slot has moved between the two moments. */
    boolean continues(Layout earlier) {
        return identities().equals(earlier.identities());
    }

    private List<List<Object>> identities() {
        return shards.stream().map(Shard::identity).toList();
    }
}
