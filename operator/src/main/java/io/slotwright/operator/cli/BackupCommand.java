package io.slotwright.operator.cli;

import io.slotwright.operator.storage.Storage;
import io.slotwright.operator.transfer.Backup;
import io.slotwright.operator.transfer.Outcome;
import java.io.IOException;
import java.security.GeneralSecurityException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code slotwright backup}. */
@Command(name = "backup", description = "Stores one RDB file for each shard, and a manifest.", sortOptions = false)
final class BackupCommand extends TransferCommand {
    @Mixin
    NodeOptions nodes = new NodeOptions();

    @Mixin
    StorageOptions storage = new StorageOptions();

    @Option(
            names = "--path",
            required = true,
            description = "A new folder in the storage. A backup that is there stays.")
    String path = "";

    @Override
    Outcome transfer() throws IOException, GeneralSecurityException {
        try (Storage files = storage.open()) {
            Backup backup = new Backup(nodes.survey(), files, path);
            return watching(backup::progress, () -> backup.run(nodes.patience()));
        }
    }
}
