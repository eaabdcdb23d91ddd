package io.slotwright.node.base;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class HashSlotTest {
    @Test
    void theCheckValueOfTheClusterSpecificationHolds() {
        assertThat(Slice.of("123456789").slot()).isEqualTo(0x31C3);
        assertThat(Slice.of("user:{123456789}:name").slot()).isEqualTo(0x31C3);
    }

    @Test
    void aKeyOfAnyLengthHasTheSlotOfTheBitwiseCrc() {
        Random random = new Random(1);
        for (int round = 0; round < 2000; round++) {
            int offset = random.nextInt(8);
            int length = round % 40;
            byte[] bytes = new byte[offset + length];
            int crc = 0;
            for (int at = offset; at < bytes.length; at++) {
                int value = random.nextInt(255);
                bytes[at] = (byte) (value == '{' ? 255 : value);
                crc ^= (bytes[at] & 0xFF) << 8;
                for (int bit = 0; bit < 8; bit++) {
                    crc = (crc << 1) ^ ((crc & 0x8000) == 0 ? 0 : 0x11021);
                }
            }
            assertThat(HashSlot.of(bytes, offset, length)).isEqualTo(crc % HashSlot.COUNT);
        }
    }
}
