package io.slotwright.node.engine;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class TrimPolicyTest {
    private final TrimPolicy policy = new TrimPolicy();

    private boolean isDue(long committedMegabytes, long usedMegabytes, long dataMegabytes) {
        return policy.isDue(committedMegabytes << 20, usedMegabytes << 20, dataMegabytes << 20);
    }

    private List<Boolean> threeLooksAt(long committedMegabytes, long usedMegabytes, long dataMegabytes) {
        return IntStream.range(0, 3)
                .mapToObj(look -> isDue(committedMegabytes, usedMegabytes, dataMegabytes))
                .toList();
    }

    @Test
    void aBusyHeapIsMarkedOnlyIfItIsFarLargerThanItsDataAndWouldShrink() {
        assertThat(TrimPolicy.isBloated(700L << 20, 300L << 20, 200L << 20)).isTrue();
        assertThat(TrimPolicy.isBloated(600L << 20, 300L << 20, 200L << 20)).isFalse();
        assertThat(TrimPolicy.isBloated(700L << 20, 560L << 20, 200L << 20)).isFalse();
    }

    @Test
    void aMarkingThatDidNotShrinkTheHeapIsNotRepeated() {
        assertThat(LongStream.of(1000, 1000, 1000, 200, 1000)
                        .mapToObj(committed -> policy.isMarkingDue(committed << 20, 50L << 20, 0)))
                .containsExactly(true, false, false, false, true);
    }

    @Test
    void aSmallGainIsNotWorthIt() {
        assertThat(threeLooksAt(60, 30, 0)).containsOnly(false);
        assertThat(threeLooksAt(9000, 8500, 8000)).containsOnly(false);
    }

    @Test
    void itWaitsUntilTheHeapAndTheDataHaveSettled() {
        assertThat(isDue(1000, 900, 500)).isFalse();
        assertThat(isDue(1000, 900, 300)).isFalse();
        assertThat(isDue(1000, 950, 300)).isFalse();
        assertThat(isDue(1000, 951, 300)).isTrue();
    }

    @Test
    void aTrimThatGainedNothingIsNotRepeated() {
        assertThat(threeLooksAt(1000, 900, 100)).containsExactly(false, true, false);
    }

    @Test
    void theSameOverheadIsTrimmedAgainIfItWasGoneMeanwhile() {
        threeLooksAt(1000, 900, 0);
        threeLooksAt(50, 30, 0);

        assertThat(threeLooksAt(1000, 900, 0)).containsExactly(false, true, false);
    }

    @Test
    void dataThatGoesDuringATrimGetsAnother() {
        isDue(1000, 900, 600);
        assertThat(isDue(1000, 900, 600)).isTrue();

        assertThat(threeLooksAt(700, 650, 0)).containsExactly(false, true, false);
    }
}
