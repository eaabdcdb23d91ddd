package io.slotwright.node.type.list;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListsTest {
    private final Cell list = new LooseCell(ValueType.LIST);
    private final List<String> model = new ArrayList<>();

    @ParameterizedTest
    @CsvSource({"1,3,100", "2,40,4000", "3,700,500", "4,12000,60"})
    void behavesAsAList(int seed, int maxElementBytes, int targetSize) {
        Random random = new Random(seed);
        List<String> words = IntStream.range(0, 30)
                .mapToObj(i -> String.valueOf((char) ('A' + i)).repeat(random.nextInt(maxElementBytes)))
                .toList();
        editAtRandom(random, words, targetSize, 15_000);
    }

    @Test
    void aListOfManyMegabytesBehavesAsAListInItsLargerChunks() {
        Random random = new Random(5);
        List<String> words = IntStream.range(0, 30)
                .mapToObj(i -> String.valueOf((char) ('A' + i)).repeat(500 + random.nextInt(500)))
                .toList();
        long bytes = 0;
        while (bytes < 24 << 20) {
            String word = words.get(random.nextInt(words.size()));
            int index = model.size() * random.nextInt(2);
            Lists.insert(list, index, Slice.of(word));
            model.add(index, word);
            bytes += word.length();
        }
        assertThat(list.object().memoryBytes()).isBetween(bytes, bytes + bytes / 20);

        editAtRandom(random, words, model.size() - 4000, 3000);
    }

    private void editAtRandom(Random random, List<String> words, int targetSize, int steps) {
        for (int step = 0; step < steps; step++) {
            String word = words.get(random.nextInt(words.size()));
            int index = random.nextBoolean() ? random.nextInt(model.size() + 1) : model.size() * random.nextInt(2);
            if (model.size() < targetSize || index == model.size()) {
                Lists.insert(list, index, Slice.of(word));
                model.add(index, word);
            } else if (random.nextBoolean()) {
                int count = random.nextInt(Math.min(targetSize / 8, model.size() - index) + 1);
                Lists.remove(list, index, count);
                model.subList(index, index + count).clear();
            } else {
                removeEqual(index, word, 1 + random.nextInt(50));
            }
            assertThat(Lists.size(list)).isEqualTo(model.size());
            if (step % 500 == 0) {
                assertSameElements(list, random.nextInt(model.size()));
            }
        }
        assertSameElements(LooseCell.copyOf(list), 0);
        Lists.remove(list, 0, model.size());
        assertThat(list.isPacked() ? list.length() : list.object().memoryBytes())
                .isLessThan(100);
    }

    private void removeEqual(int index, String word, int limit) {
        int removed = 0;
        while (removed < limit && model.subList(index, model.size()).remove(word)) {
            removed++;
        }
        assertThat(Lists.removeEqual(list, index, Slice.of(word), limit)).isEqualTo(removed);
    }

    private void assertSameElements(Cell actual, int index) {
        List<String> onwards = new ArrayList<>();
        Lists.walk(actual, index, model.size() - index, false, element -> onwards.add(element.text()));
        assertThat(onwards).isEqualTo(model.subList(index, model.size()));
        RespWriter bulks = new RespWriter(2);
        Lists.writeBulks(actual, index, model.size() - index, bulks);
        assertThat(Slice.of(bulks.sink().toBytes()).text())
                .isEqualTo(onwards.stream()
                        .map(element -> "$" + element.length() + "\r\n" + element + "\r\n")
                        .collect(Collectors.joining()));
        List<String> backwards = new ArrayList<>();
        Lists.walk(actual, index, index + 1, true, element -> backwards.add(element.text()));
        assertThat(backwards).isEqualTo(model.subList(0, index + 1).reversed());
        assertThat(Lists.get(actual, index, new Slice()).text()).isEqualTo(model.get(index));
    }
}
