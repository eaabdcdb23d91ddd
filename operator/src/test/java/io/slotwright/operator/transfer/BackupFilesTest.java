package io.slotwright.operator.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.operator.storage.FolderStorage;
import io.slotwright.operator.storage.Storage;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackupFilesTest {
    @TempDir
    Path root;

    private static String manifest(String file, String slots) {
        return """
                {"version": 1, "mode": "cluster", "later": true,
                 "shards": [{"file": "%s", "slots": "%s", "time": "t", "bytes": 5, "sha256": "s"}]}""".formatted(file, slots);
    }

    private BackupManifest read(String json) throws IOException {
        Storage storage = new FolderStorage(root);
        storage.write("backup/manifest.json", new ByteArrayInputStream(json.getBytes(UTF_8)));
        return BackupManifest.read(storage, "backup");
    }

    @Test
    void aManifestMustNameAFileForEverySlot() throws IOException {
        assertThat(read(manifest("shard-0.rdb", "0-9 10 11-16383")).bytes()).isEqualTo(5);

        assertThatThrownBy(() -> read(manifest("shard-0.rdb", "0-99")))
                .hasMessageContaining("no file has the slots 100-16383");
        assertThatThrownBy(() -> read(manifest("shard-0.rdb", "0-16384"))).hasMessageContaining("bad slots");
        assertThatThrownBy(() -> read(manifest("../other/shard-0.rdb", "0-16383")))
                .hasMessageContaining("bad file name");
        assertThatThrownBy(() -> read("{\"version\": 2}")).hasMessageContaining("version 1");
        assertThatThrownBy(() -> read("{\"version\": 1}")).hasMessageContaining("damaged");
        assertThatThrownBy(() -> read("{\"vers")).hasMessageContaining("damaged");
    }

    @Test
    void aFileWhoseSourceFailsNeverAppears() {
        InputStream broken =
                SnapshotStream.ofLength(new PushbackInputStream(new ByteArrayInputStream(new byte[9])), 10);

        assertThatThrownBy(() -> new FolderStorage(root).write("backup/shard-0.rdb", broken))
                .isInstanceOf(EOFException.class);
        assertThat(root.resolve("backup")).isEmptyDirectory();
    }

    @Test
    void deletingABackupSparesAllThatIsNotOfIt() throws IOException {
        Path folder = Files.createDirectory(root.resolve("backup"));
        for (String name : List.of("manifest.json", "shard-0.rdb", "shard-1.rdb.partial", "dump.rdb")) {
            Files.createFile(folder.resolve(name));
        }

        Backup.delete(new FolderStorage(root), "backup");

        assertThat(folder.toFile().list()).containsExactly("dump.rdb");
        assertThatThrownBy(() -> Backup.delete(new FolderStorage(folder), ".."))
                .hasMessageContaining("not inside the storage");
    }
}
