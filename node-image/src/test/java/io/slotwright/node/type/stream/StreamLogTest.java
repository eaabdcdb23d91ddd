package io.slotwright.node.type.stream;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Slice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class StreamLogTest {
    private final StreamLog stream = new StreamLog();
    private final TreeMap<StreamId, List<String>> model = new TreeMap<>();

    @Test
    void behavesAsASortedMapThroughDeletesAndTrims() {
        Random random = new Random(1);
        for (int step = 0; step < 10_000; step++) {
            StreamId last = stream.lastId();
            StreamId some = new StreamId(last.ms() - random.nextLong(Math.min(last.ms() + 1, 300)), random.nextInt(2));
            int choice = random.nextInt(200);
            if (choice < 130) {
                StreamId id = random.nextBoolean() ? last.next() : new StreamId(last.ms() + 1, 0);
                append(id, random.nextInt(4) == 0 ? List.of("x", "", "y", "v" + step) : List.of("x", "v" + step));
            } else if (choice < 198) {
                assertThat(stream.delete(some)).isEqualTo(model.remove(some) != null);
            } else {
                assertThat(stream.trim(Long.MAX_VALUE, some, false, Long.MAX_VALUE))
                        .isEqualTo(model.headMap(some).size());
                model.headMap(some).clear();
            }
            if (step % 100 == 0) {
                assertThat(read(stream, some, false))
                        .isEqualTo(List.copyOf(model.tailMap(some).entrySet()));
                assertThat(read(stream.copy(), some, true))
                        .isEqualTo(List.copyOf(model.tailMap(some).reversed().entrySet()));
                assertThat(stream.length()).isEqualTo(model.size());
            }
        }
    }

    @Test
    void takesAnIdBelowDeletedEntriesOnceTheLastIdIsMovedBack() {
        append(new StreamId(1, 0), List.of("f", "kept"));
        append(new StreamId(9, 0), List.of("f", "deleted"));
        stream.delete(new StreamId(9, 0));
        model.remove(new StreamId(9, 0));
        stream.setHistory(new StreamId(1, 0), 2, StreamId.MIN);
        append(new StreamId(5, 0), List.of("f", "late"));

        assertThat(stream.find(new StreamId(5, 0))).isNotNull();
        assertThat(read(stream, StreamId.MIN, false)).isEqualTo(List.copyOf(model.entrySet()));
    }

    @Test
    void countsTheMemoryOfGroupsUntilTheyGo() {
        long emptyBytes = stream.memoryBytes();
        ConsumerGroup group = stream.createGroup(Blob.of("g"), StreamId.MIN, 0);
        group.assign(new StreamId(1, 1), group.createConsumer(Blob.of("c"), 0), 0, 1);
        assertThat(stream.copy().memoryBytes()).isEqualTo(stream.memoryBytes()).isGreaterThan(emptyBytes);

        stream.destroyGroup(Blob.of("g"));
        assertThat(stream.memoryBytes()).isEqualTo(emptyBytes);
    }

    private void append(StreamId id, List<String> words) {
        stream.append(id, words.stream().map(Slice::of).toList());
        model.put(id, words);
    }

    private static List<Map.Entry<StreamId, List<String>>> read(StreamLog source, StreamId low, boolean reverse) {
        List<Map.Entry<StreamId, List<String>>> entries = new ArrayList<>();
        StreamCursor cursor = source.range(low, StreamId.MAX, reverse);
        while (cursor.next()) {
            List<String> words = new ArrayList<>();
            cursor.forEachField((name, value) -> Collections.addAll(words, name.text(), value.text()));
            entries.add(Map.entry(cursor.id(), words));
        }
        return entries;
    }
}
