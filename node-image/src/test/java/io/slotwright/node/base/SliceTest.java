package io.slotwright.node.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SliceTest {
    @Test
    void everyByteOfEveryLengthCountsInAComparisonAndNoOther() {
        Random random = new Random(1);
        for (int length = 0; length <= 40; length++) {
            byte[] bytes = new byte[length + 2];
            random.nextBytes(bytes);
            Slice slice = Slice.of(Arrays.copyOfRange(bytes, 1, length + 1));
            for (int at = 0; at < bytes.length; at++) {
                byte[] other = bytes.clone();
                other[at] ^= 1;
                Slice changed = new Slice().wrap(other, 1, length);
                boolean outside = at == 0 || at == length + 1;

                assertThat(slice.contentEquals(changed)).isEqualTo(outside);
                assertThat(changed.contentEquals(slice)).isEqualTo(outside);
            }
            assertThat(slice.contentEquals(bytes, 1, length + 1)).isFalse();
        }
    }
}
