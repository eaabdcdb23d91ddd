package io.slotwright.operator.plan;

import io.slotwright.operator.observe.Slots;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** The fewest moves that leave the shards that stay within one slot of each other. */
final class Balance {
    /** Slots to move, between two positions in the list of holdings. */
    record Transfer(int from, int to, Slots slots) {}

    private Balance() {}

    /** An even share for each holder. Those that hold the most get the odd slots, which saves moving them. */
    static List<Integer> quotas(List<Slots> holdings) {
        int count = holdings.size();
        List<Integer> quotas = new ArrayList<>(Collections.nCopies(count, Slots.COUNT / count));
        IntStream.range(0, count)
                .boxed()
                .sorted(Comparator.comparingInt(i -> -holdings.get(i).size()))
                .limit(Slots.COUNT % count)
                .forEach(i -> quotas.set(i, quotas.get(i) + 1));
        return quotas;
    }

    /** The first so many holders stay, and the others give up everything. */
    static List<Transfer> transfers(List<Slots> holdings, int staying) {
        List<Integer> quotas = quotas(holdings.subList(0, staying));
        int[] wants = IntStream.range(0, staying)
                .map(i -> Math.max(0, quotas.get(i) - holdings.get(i).size()))
                .toArray();
        List<Transfer> transfers = new ArrayList<>();
        for (int from = 0; from < holdings.size(); from++) {
            Slots held = holdings.get(from);
            Slots spare = from < staying ? held.minus(held.first(quotas.get(from))) : held;
            for (int to = 0; to < staying && !spare.isEmpty(); to++) {
                Slots given = spare.first(wants[to]);
                if (!given.isEmpty()) {
                    transfers.add(new Transfer(from, to, given));
                    wants[to] -= given.size();
                    spare = spare.minus(given);
                }
            }
        }
        return transfers;
    }
}
