package io.slotwright.node.base;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;

/** Disk room for bytes that must wait and should not take memory. It has no name, so a crash leaves nothing behind. */
public final class ScratchFile implements AutoCloseable {
    private final RandomAccessFile file;

    public ScratchFile(Path folder) throws IOException {
        Path path = Files.createTempFile(folder, "temp-scratch-", "");
        try {
            file = new RandomAccessFile(path.toFile(), "rw");
        } finally {
            Files.delete(path);
        }
    }

    public void write(long position, byte[] bytes, int offset, int length) throws IOException {
        file.seek(position);
        file.write(bytes, offset, length);
    }

    public void read(long position, byte[] bytes, int offset, int length) throws IOException {
        file.seek(position);
        file.readFully(bytes, offset, length);
    }

    @Override
    public void close() {
        try {
            file.close();
        } catch (IOException failure) {
            Log.warning("Closing a scratch file failed: " + failure.getMessage());
        }
    }
}
