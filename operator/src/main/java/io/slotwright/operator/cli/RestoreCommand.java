package io.slotwright.operator.cli;

import io.slotwright.operator.storage.Storage;
import io.slotwright.operator.transfer.Outcome;
import io.slotwright.operator.transfer.Restore;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code slotwright restore}. */
@Command(
        name = "restore",
        description = "Loads a backup or RDB files into empty nodes that have ingest set to yes.",
        sortOptions = false)
final class RestoreCommand extends TransferCommand {
    @Mixin
    NodeOptions nodes = new NodeOptions();

    @Mixin
    StorageOptions storage = new StorageOptions();

    @Option(names = "--path", description = "A backup's folder in the storage.")
    @Nullable
    String path;

    @Option(names = "--file", paramLabel = "PATH", description = "An RDB file in the storage. May be repeated.")
    List<String> files = new ArrayList<>();

    @Override
    Outcome transfer() throws IOException, GeneralSecurityException {
        if ((path == null) == files.isEmpty()) {
            throw new IllegalArgumentException("give either --path or --file");
        }
        try (Storage opened = storage.open()) {
            Restore restore = new Restore(nodes.survey(), opened);
            return watching(
                    restore::progress,
                    () -> path == null
                            ? restore.fromFiles(files, nodes.patience())
                            : restore.fromBackup(path, nodes.patience()));
        }
    }
}
