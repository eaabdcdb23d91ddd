package io.slotwright.node.type;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class VarintTest {
    @Test
    void aNumberOnEitherSideOfEachPowerOfTwoTakesItsWidthAndReadsBack() {
        byte[] array = new byte[10];
        for (int bit = 0; bit < Long.SIZE; bit++) {
            for (long value : new long[] {(1L << bit) - 1, 1L << bit, -1L << bit}) {
                assertThat(Varint.write(array, 0, value)).isEqualTo(Varint.width(value));
                assertThat(Varint.read(array, 0)).isEqualTo(value);
            }
        }
    }
}
