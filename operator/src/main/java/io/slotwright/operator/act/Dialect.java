package io.slotwright.operator.act;

import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.link.Reply;
import io.slotwright.operator.observe.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The commands by which two nodes move slots. */
sealed interface Dialect {

    /** The newest that both nodes speak. */
    static Dialect of(NodeLink source, NodeLink target) {
        return knowsBulk(source) && knowsBulk(target) ? new Bulk() : new KeyByKey();
    }

    /** The operator's user may not run COMMAND. */
    private static boolean knowsBulk(NodeLink node) {
        return node.call("CLUSTER", "HELP").items().stream()
                .anyMatch(line -> line.text().startsWith("SETSLOTRANGE"));
    }

    /** CLUSTER SETSLOT for each of the slots. */
    List<List<Object>> setSlots(Slots slots, String... how);

    /**
     * Moves some keys of each slot, and returns the slots that were not yet found empty.
     *
     * @param migrate the words of MIGRATE up to those that say what to move
     */
    Slots moveSomeKeys(NodeLink source, List<Object> migrate, Slots slots);

    /** Slotwright's own commands, which take ranges of slots and leave the names of the keys in the nodes. */
    record Bulk() implements Dialect {
        /** MIGRATE holds their locks until the target has answered, and a node with several event loops has 64. */
        private static final int SLOTS_PER_MIGRATE = 8;

        @Override
        public List<List<Object>> setSlots(Slots slots, String... how) {
            return slots.ranges(Slots.COUNT).stream()
                    .map(range -> Actor.command(
                            List.of("CLUSTER", "SETSLOTRANGE", range.first(), range.last()), List.of(how)))
                    .toList();
        }

        @Override
        public Slots moveSomeKeys(NodeLink source, List<Object> migrate, Slots slots) {
            List<Slots.Range> ranges = slots.ranges(SLOTS_PER_MIGRATE);
            List<Reply> keysLeft = source.callAll(ranges.stream()
                    .map(range -> Actor.command(migrate, List.of("SLOTS", range.first(), range.last())))
                    .toList());
            return Slots.of(IntStream.range(0, ranges.size())
                    .filter(i -> keysLeft.get(i).number() > 0)
                    .flatMap(i -> ranges.get(i).stream()));
        }
    }

    /** Redis's commands, for nodes of a release that has no others. */
    record KeyByKey() implements Dialect {
        /** MIGRATE holds its slot until the target has answered. */
        private static final int KEYS_PER_MIGRATE = 128;

        @Override
        public List<List<Object>> setSlots(Slots slots, String... how) {
            return slots.stream()
                    .mapToObj(slot -> Actor.command(List.of("CLUSTER", "SETSLOT", slot), List.of(how)))
                    .toList();
        }

        @Override
        public Slots moveSomeKeys(NodeLink source, List<Object> migrate, Slots slots) {
            List<Integer> numbers = slots.stream().boxed().toList();
            List<Reply> listings = source.callAll(numbers.stream()
                    .map(slot -> List.of("CLUSTER", "GETKEYSINSLOT", slot, KEYS_PER_MIGRATE))
                    .toList());
            List<Object> migrateKeys = Actor.command(migrate, List.of("KEYS"));
            List<List<?>> commands = new ArrayList<>();
            List<Integer> occupied = new ArrayList<>();
            for (int i = 0; i < numbers.size(); i++) {
                List<byte[]> keys =
                        listings.get(i).items().stream().map(Reply::bytes).toList();
                if (!keys.isEmpty()) {
                    commands.add(Actor.command(migrateKeys, keys));
                    occupied.add(numbers.get(i));
                }
            }
            source.callAll(commands);
            return Slots.of(occupied.stream().mapToInt(Integer::intValue));
        }
    }
}
