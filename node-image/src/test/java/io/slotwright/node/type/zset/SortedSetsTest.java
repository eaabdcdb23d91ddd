package io.slotwright.node.type.zset;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SortedSetsTest {
    private final Cell set = new LooseCell(ValueType.ZSET);
    private final Map<String, Double> model = new HashMap<>();

    @ParameterizedTest
    @CsvSource({"100,20,4000", "1000,3,10000", "20000,100000,60000"})
    void keepsOrderAndRanksAsItGrowsAndShrinks(int members, int scores, int steps) {
        Random random = new Random(members);
        for (int step = 1; step <= steps; step++) {
            String member = "m" + random.nextInt(members);
            if (random.nextInt(10) < (step < steps / 2 ? 1 : 8)) {
                assertThat(SortedSets.remove(set, Slice.of(member))).isEqualTo(model.remove(member) != null);
            } else {
                double score = random.nextInt(scores) / 2.0;
                Double former = Objects.requireNonNullElse(model.put(member, score), Double.NaN);
                assertThat((Object) SortedSets.put(set, Slice.of(member), score))
                        .isEqualTo(former);
            }
            if (step % (steps / 10) == 0) {
                compareWithModel(random);
            }
        }
        SortedSets.removeRange(set, 0, model.size());
        assertThat(SortedSets.size(set)).isZero();
    }

    @Test
    void findsLexicalBoundsAfterAllScoresHaveBecomeEqual() {
        for (int i = 0; i < 1000; i++) {
            SortedSets.put(set, Slice.of("m" + (1999 - i)), i);
        }
        for (int i = 0; i < 1000; i++) {
            SortedSets.put(set, Slice.of("m" + (1000 + i)), 500);
        }
        for (int i = 0; i < 1000; i++) {
            assertThat(SortedSets.countBefore(set, Slice.of("m" + (1000 + i)), false))
                    .isEqualTo(i);
        }
    }

    private void compareWithModel(Random random) {
        List<String> order = model.keySet().stream()
                .sorted(Comparator.<String, Double>comparing(model::get).thenComparing(Comparator.naturalOrder()))
                .toList();
        int from = random.nextInt(order.size());
        int to = from + random.nextInt(order.size() - from + 1);
        assertThat(range(0, order.size(), false)).isEqualTo(order);
        assertThat(range(from, to, true)).isEqualTo(order.subList(from, to).reversed());
        assertThat(SortedSets.rank(set, Slice.of(order.get(from)))).isEqualTo(from);
        double limit = model.get(order.get(from));
        assertThat(SortedSets.countBelow(set, limit, true))
                .isEqualTo(
                        model.values().stream().filter(score -> score <= limit).count());

        int cut = Math.min(to, from + order.size() / 10);
        SortedSets.removeRange(set, from, cut);
        order.subList(from, cut).forEach(model::remove);
    }

    private List<String> range(int from, int to, boolean reverse) {
        List<String> members = new ArrayList<>();
        SortedSets.range(set, from, to, reverse, (member, score) -> members.add(member.text()));
        return members;
    }
}
