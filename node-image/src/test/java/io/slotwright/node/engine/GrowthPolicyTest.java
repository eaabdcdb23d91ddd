package io.slotwright.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class GrowthPolicyTest {
    private final GrowthPolicy policy = new GrowthPolicy();

    private List<Boolean> looksWithoutGarbage(long... dataMegabytes) {
        return LongStream.of(dataMegabytes)
                .mapToObj(data -> policy.isFillingWithData((data + 20) << 20, data << 20))
                .toList();
    }

    @Test
    void aGrowthOutlastsAShortBreak() {
        assertThat(looksWithoutGarbage(0, 50, 50, 50, 100, 100, 100, 100))
                .containsExactly(false, true, true, true, true, true, true, false);
    }

    @Test
    void aTrickleOrAShrinkingIsNoGrowth() {
        assertThat(looksWithoutGarbage(5, 10, 15, 10, 0)).containsOnly(false);
    }

    @Test
    void garbageEndsAGrowthAtOnce() {
        assertThat(looksWithoutGarbage(100)).containsExactly(true);

        assertThat(policy.isFillingWithData(400L << 20, 200L << 20)).isFalse();
    }
}
