package io.slotwright.node.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Store;
import io.slotwright.node.store.Table;
import io.slotwright.node.store.ValueType;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RdbSnapshotTest {
    private static final int KEYS = 20_000;

    private final Store store = new Store(2, false);

    @TempDir
    Path folder;

    private static String value(int key, String generation) {
        return (generation + key).repeat(40);
    }

    private void writeAll(String generation) {
        Entry entry = new Entry();
        for (int i = 0; i < KEYS; i++) {
            Slice key = Slice.of("{tag}" + i);
            Table table = store.database(i % 2).table(key.slot());
            if (table.find(key, entry)) {
                entry.prepareChange();
            } else {
                table.add(key, ValueType.STRING, 0, Entry.NEVER, entry);
            }
            entry.setBytes(Slice.of(value(i, generation)));
            table.tidy();
        }
    }

    private RdbSnapshot begin(Path scratchFolder) {
        return RdbSnapshot.begin(store, new SnapshotOptions(Map.of(), List.of(), true, true, null, scratchFolder));
    }

    @ParameterizedTest
    @ValueSource(strings = {".", "missing"})
    void everyKeyChangedWhileTheConsumerStallsKeepsItsOldValue(String scratchFolder) throws IOException {
        writeAll("old");
        ByteArrayOutputStream stalling = new ByteArrayOutputStream() {
            @Override
            public synchronized void write(byte[] bytes, int offset, int length) {
                if (size() == 0) {
                    CompletableFuture.runAsync(() -> writeAll("newer")).join();
                }
                super.write(bytes, offset, length);
            }
        };

        try (RdbSnapshot snapshot = begin(folder.resolve(scratchFolder))) {
            snapshot.writeTo(stalling);
        }

        Map<String, Object> expected = new TreeMap<>();
        for (int i = 0; i < KEYS; i++) {
            expected.put(i % 2 + ":{tag}" + i, List.of(Entry.NEVER, List.of(value(i, "old"))));
        }
        assertThat(Contents.ofRdb(stalling.toByteArray(), Slice::text).equals(expected))
                .isTrue();
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void anAbortedSnapshotFailsAndMakesWayForTheNext() throws IOException {
        writeAll("old");
        try (RdbSnapshot snapshot = begin(folder)) {
            assertThat(begin(folder)).isNull();
            snapshot.abort("called off");
            assertThatThrownBy(() -> snapshot.writeTo(OutputStream.nullOutputStream()))
                    .hasMessage("called off");
        }

        ByteArrayOutputStream rdb = new ByteArrayOutputStream();
        try (RdbSnapshot snapshot = begin(folder)) {
            snapshot.writeTo(rdb);
        }
        assertThat(Contents.ofRdb(rdb.toByteArray(), Slice::text)).hasSize(KEYS);
    }
}
