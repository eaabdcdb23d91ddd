package io.slotwright.node.type;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Prefetcher;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ItemTableTest {
    private final ItemTable table = new ItemTable();

    @Test
    void aDownwardScanMeetsEveryItemThatStaysWhileOthersComeAndGo() {
        Random random = new Random(1);
        IntStream.range(0, 6000).forEach(i -> add((i % 2 == 0 ? "stays" : "goes") + i));
        Set<String> met = new HashSet<>();
        for (int position = table.size() - 1; position >= 0; position = Math.min(position, table.size()) - 1) {
            met.add(Items.name(table.item(position), new Slice()).text());
            int victim = table.find(Slice.of("goes" + random.nextInt(6000)));
            if (victim != ItemTable.ABSENT) {
                table.remove(victim);
            }
            if (random.nextInt(4) == 0) {
                add("late" + met.size() + "-" + position);
            }
        }
        assertThat(met.stream().filter(name -> name.startsWith("stays"))).hasSize(3000);
    }

    @Test
    void givesItsMemoryBackAsItEmpties() {
        IntStream.range(0, 50_000).forEach(i -> add("item" + i));
        long fullBytes = table.memoryBytes();
        for (int i = 0; i < 50_000; i++) {
            table.remove(table.find(Slice.of("item" + i)));
        }
        assertThat(table.size()).isZero();
        assertThat(table.memoryBytes()).isLessThan(fullBytes / 50);
    }

    @Test
    void aReaderWithoutTheLockNeverFailsWhileTheTableGrowsAndEmpties() {
        CompletableFuture<Void> changes = CompletableFuture.runAsync(() -> {
            for (int round = 0; round < 20; round++) {
                IntStream.range(0, 5000).forEach(i -> add("item" + i));
                IntStream.range(0, 5000).forEach(i -> table.remove(table.find(Slice.of("item" + i))));
            }
        });

        assertThatNoException().isThrownBy(() -> {
            for (int i = 0; !changes.isDone(); i++) {
                int[] hashes = {Slice.of("item" + i % 5000).hash(), i};
                int[] carried = new int[hashes.length];
                for (int step = 0; step < Prefetcher.MEMBER_STEPS; step++) {
                    table.racyStep(step, hashes, carried, 0, hashes.length);
                }
            }
            changes.join();
        });
    }

    private void add(String name) {
        table.add(Slice.of(name), Items.create(Slice.of(name), 0));
    }
}
