package io.slotwright.node.bus;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.DurableFiles;
import io.slotwright.node.cluster.ClusterView;
import io.slotwright.node.cluster.NodesConf;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** nodes.conf on disk, held by one node at a time. */
final class NodesFile implements Closeable {
    private static final int MAX_BYTES = 64 << 20;

    private final Path file;
    private final boolean tlsCluster;
    private final FileChannel lock;

    NodesFile(Path file, boolean tlsCluster) throws IOException {
        this.file = file;
        this.tlsCluster = tlsCluster;
        // Each save replaces the file itself, so the lock is on one beside it.
        Path lockFile = file.resolveSibling(file.getFileName() + ".lock");
        try {
            lock = FileChannel.open(lockFile, StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        } catch (IOException e) {
            throw new IOException("cannot write beside " + file + ": " + e, e);
        }
        if (!tryLock(lock)) {
            lock.close();
            throw new IOException("another node is using " + file + "; give each its own dir or cluster-config-file");
        }
    }

    private static boolean tryLock(FileChannel channel) throws IOException {
        try {
            return channel.tryLock() != null;
        } catch (OverlappingFileLockException heldInThisProcess) {
            return false;
        }
    }

    /** Null on a first start. */
    @Nullable
    ClusterView read() throws IOException {
        if (!Files.exists(file)) {
            return null;
        }
        if (Files.size(file) > MAX_BYTES) {
            throw new IOException(file + " is larger than 64 MB, so it is no cluster config file");
        }
        String text = Files.readString(file, ISO_8859_1);
        try {
            return text.isBlank() ? null : NodesConf.parse(text);
        } catch (IllegalArgumentException e) {
            throw new IOException(file + " is damaged: " + e.getMessage(), e);
        }
    }

    void write(ClusterView view) throws IOException {
        try {
            DurableFiles.replace(file, NodesConf.format(view, tlsCluster).getBytes(ISO_8859_1));
        } catch (IOException e) {
            throw new IOException("cannot write " + file + ": " + e, e);
        }
    }

    @Override
    public void close() throws IOException {
        lock.close();
    }
}
