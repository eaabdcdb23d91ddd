package io.slotwright.node.type.set;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SetsTest {
    private final Cell set = new LooseCell(ValueType.SET);

    @Test
    void keepsIntegersOfAnyWidthInOrder() {
        List.of("7", "-70000", "0", "9223372036854775807", "-9223372036854775808", "7")
                .forEach(member -> Sets.add(set, Slice.of(member)));

        assertThat(Sets.holdsIntegers(set)).isTrue();
        assertThat(members()).containsExactly("-9223372036854775808", "-70000", "0", "7", "9223372036854775807");
        assertThat(Sets.contains(set, Slice.of("07"))).isFalse();
    }

    @ParameterizedTest
    @CsvSource({"100,0", "100,50", "400,2000", "5000,0"})
    void behavesAsASet(int range, int stepsBetweenWords) {
        Random random = new Random(range);
        Set<String> model = new HashSet<>();
        for (int step = 1; step < 20_000; step++) {
            boolean word = stepsBetweenWords > 0 && step % stepsBetweenWords == 0;
            String member = word ? "word" + random.nextInt(5) : Long.toString(random.nextInt(range) * 1000L);
            if (random.nextInt(3) == 0) {
                assertThat(Sets.remove(set, Slice.of(member))).isEqualTo(model.remove(member));
            } else {
                assertThat(Sets.add(set, Slice.of(member))).isEqualTo(model.add(member));
            }
        }
        assertThat(members()).hasSameSizeAs(model);
        assertThat(new HashSet<>(members())).isEqualTo(model);
    }

    private List<String> members() {
        List<String> members = new ArrayList<>();
        Sets.forEach(set, member -> members.add(member.text()));
        return members;
    }
}
