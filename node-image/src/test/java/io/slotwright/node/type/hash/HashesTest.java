package io.slotwright.node.type.hash;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HashesTest {
    private final Cell hash = new LooseCell(ValueType.HASH);

    @ParameterizedTest
    @CsvSource({"20,30", "20,70", "3000,30"})
    void behavesAsAMap(int fields, int maxValueBytes) {
        Random random = new Random(fields);
        Map<String, String> model = new HashMap<>();
        for (int step = 0; step < 20_000; step++) {
            String field = "f" + random.nextInt(fields);
            if (random.nextInt(3) == 0) {
                assertThat(Hashes.remove(hash, Slice.of(field))).isEqualTo(model.remove(field) != null);
            } else {
                String value = String.valueOf(step % 10).repeat(random.nextInt(maxValueBytes));
                assertThat(Hashes.put(hash, Slice.of(field), Slice.of(value)))
                        .isEqualTo(model.put(field, value) == null);
            }
        }
        Map<String, String> found = new HashMap<>();
        Hashes.forEach(LooseCell.copyOf(hash), (field, value) -> found.put(field.text(), value.text()));
        assertThat(found).isEqualTo(model);
        assertThat(hash.isPacked()).isEqualTo(fields == 20 && maxValueBytes == 30);
    }

    @Test
    void reportsExpiredFieldsOldestFirstAndForgetsTheExpiryOfARemovedOne() {
        for (String field : List.of("a", "b", "c", "d")) {
            Hashes.put(hash, Slice.of(field), Slice.of("v"));
        }
        Hashes.setExpiry(hash, Slice.of("a"), 30);
        Hashes.setExpiry(hash, Slice.of("b"), 20);
        Hashes.setExpiry(hash, Slice.of("c"), 10);
        Hashes.remove(hash, Slice.of("c"));

        assertThat(Hashes.nextExpiryMs(hash)).isEqualTo(20);
        assertThat(Hashes.expiredFields(hash, 31, 10)).map(Slice::text).containsExactly("b", "a");
        assertThat(Hashes.expiredFields(hash, 30, 10)).map(Slice::text).containsExactly("b");
        assertThat(Hashes.expiresAtMs(hash, Slice.of("d"))).isEqualTo(Hashes.NEVER);
    }
}
