package io.slotwright.operator.cli;

import io.slotwright.operator.storage.Storage;
import io.slotwright.operator.transfer.Backup;
import io.slotwright.operator.transfer.Outcome;
import java.io.IOException;
import java.security.GeneralSecurityException;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code slotwright delete-backup}. */
@Command(name = "delete-backup", description = "Removes a backup's files and unfinished uploads.", sortOptions = false)
final class DeleteBackupCommand extends TransferCommand {
    @Mixin
    StorageOptions storage = new StorageOptions();

    @Option(names = "--path", required = true, description = "The backup's folder in the storage.")
    String path = "";

    @Override
    Outcome transfer() throws IOException, GeneralSecurityException {
        try (Storage files = storage.open()) {
            Backup.delete(files, path);
            return Outcome.of(Outcome.Kind.DONE, "deleted " + path);
        }
    }
}
