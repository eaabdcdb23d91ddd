package io.slotwright.operator.plan;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.operator.observe.Slots;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class BalanceTest {
    @Test
    void anyChangeOfSizeMovesTheFewestSlotsAndEndsWithinOne() {
        Random random = new Random(1);
        List<Slots> holdings = new ArrayList<>(List.of(Slots.ALL));
        for (int change = 0; change < 100; change++) {
            int shards = 1 + random.nextInt(40);
            while (holdings.size() < shards) {
                holdings.add(Slots.NONE);
            }
            int even = Slots.COUNT / shards;
            List<Slots> staying = holdings.subList(0, shards);
            int mayStay = staying.stream()
                            .mapToInt(held -> Math.min(held.size(), even))
                            .sum()
                    + (int) Math.min(
                            Slots.COUNT % shards,
                            staying.stream().filter(held -> held.size() > even).count());

            int moved = 0;
            for (Balance.Transfer transfer : Balance.transfers(holdings, shards)) {
                holdings.set(transfer.from(), holdings.get(transfer.from()).minus(transfer.slots()));
                holdings.set(transfer.to(), holdings.get(transfer.to()).plus(transfer.slots()));
                moved += transfer.slots().size();
            }

            holdings.removeIf(Slots::isEmpty);
            assertThat(moved).isEqualTo(Slots.COUNT - mayStay);
            assertThat(holdings).hasSize(shards).allMatch(held -> held.size() == even || held.size() == even + 1);
            assertThat(holdings.stream().reduce(Slots.NONE, Slots::plus)).isEqualTo(Slots.ALL);
        }
    }
}
