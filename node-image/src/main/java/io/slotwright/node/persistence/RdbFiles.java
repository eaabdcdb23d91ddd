package io.slotwright.node.persistence;

import io.slotwright.node.base.DurableFiles;
import io.slotwright.node.dataset.Cut;
import io.slotwright.node.dataset.Loader;
import io.slotwright.node.rdb.RdbInput;
import io.slotwright.node.rdb.RdbReader;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** RDB files on disk. */
final class RdbFiles {
    /** Syncing as it goes keeps the kernel from gathering so much that one flush stalls the disk for everyone. */
    private static final long SYNC_BYTES = 32L << 20;

    private RdbFiles() {}

    /** After a crash or a failure the file is either as it was or complete. */
    static void write(Cut cut, Path file) throws IOException {
        Path temporary = temporaryOf(file);
        try {
            Files.deleteIfExists(temporary);
            try (FileOutputStream out = new SyncingStream(temporary)) {
                cut.writeTo(out);
                out.getFD().sync();
            }
            DurableFiles.rename(temporary, file);
        } finally {
            Files.deleteIfExists(temporary);
        }
    }

    static Path temporaryOf(Path file) {
        return file.resolveSibling("temp-" + file.getFileName());
    }

    static void read(Path file, Loader loader) throws IOException {
        try (InputStream in = new FileInputStream(file.toFile())) {
            RdbReader.read(new RdbInput(in), loader);
        } catch (IOException failure) {
            throw new IOException("cannot load " + file + ": " + failure.getMessage(), failure);
        }
    }

    /** The JDK's message for the commonest failures is only the file's name. */
    static String reasonOf(IOException failure) {
        return switch (failure) {
            case AccessDeniedException _ -> failure.getMessage() + ": Permission denied";
            case NoSuchFileException _ -> failure.getMessage() + ": No such file or directory";
            case FileAlreadyExistsException _ -> failure.getMessage() + ": File exists";
            case DirectoryNotEmptyException _ -> failure.getMessage() + ": Directory not empty";
            default -> Objects.requireNonNullElse(failure.getMessage(), failure.toString());
        };
    }

    private static final class SyncingStream extends FileOutputStream {
        private long unsyncedBytes;

        SyncingStream(Path file) throws IOException {
            super(file.toFile());
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            super.write(bytes, offset, length);
            unsyncedBytes += length;
            if (unsyncedBytes >= SYNC_BYTES) {
                unsyncedBytes = 0;
                getChannel().force(false);
            }
        }
    }
}
