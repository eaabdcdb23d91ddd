package io.slotwright.node.rdb;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.ScratchFile;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.AccessClock;
import io.slotwright.node.store.Entry;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import org.jspecify.annotations.Nullable;

/**
 * Encoded keys on their way out. Beyond a small buffer they wait in a scratch file, so neither a slow consumer nor one
 * huge value costs memory. Not thread-safe.
 */
final class RecordQueue implements AutoCloseable {
    static final int BUFFER_BYTES = 512 * 1024;

    /** Where there is no disk to wait on, this share of the heap may be used before the snapshot is given up. */
    private static final int HEAP_SHARE_WITHOUT_DISK = 16;

    private static final int NO_DATABASE = -1;

    private final ByteSink buffer = new ByteSink(4096);
    private final RdbOutput output = new RdbOutput(buffer, this::spillIfFull);
    private final ValueWriter values = new ValueWriter(output);
    private final SnapshotOptions options;
    private final long nowMs = System.currentTimeMillis();
    private @Nullable ScratchFile file;
    private @Nullable IOException diskFailure;
    private long fileBytes;
    private int database = NO_DATABASE;

    RecordQueue(SnapshotOptions options, boolean compress) {
        this.options = options;
        output.compressWith(compress ? new Lzf() : null);
    }

    RdbOutput output() {
        return output;
    }

    long bytes() {
        return fileBytes + buffer.length();
    }

    void add(int keyDatabase, Entry entry) {
        if (database != keyDatabase) {
            database = keyDatabase;
            output.writeByte(Format.SELECT_DATABASE);
            output.writeLength(database);
        }
        Slice activity = ConsumerActivity.of(entry);
        if (activity != null) {
            output.writeAux(ConsumerActivity.AUX_NAME, activity);
        }
        if (entry.expiresAtMs() != Entry.NEVER) {
            output.writeByte(Format.EXPIRY_MS);
            output.writeLong(entry.expiresAtMs());
        }
        AccessClock clock = options.clock();
        if (clock != null && clock.countsFrequency()) {
            output.writeByte(Format.FREQUENCY);
            output.writeByte(clock.frequency(entry, nowMs));
        } else if (clock != null) {
            output.writeByte(Format.IDLE);
            output.writeLength(clock.idleSeconds(entry, nowMs));
        }
        int type = values.typeOf(entry);
        output.writeByte(type);
        output.writeString(entry.key());
        values.write(type, entry);
    }

    private void spillIfFull() {
        if (buffer.length() < BUFFER_BYTES) {
            return;
        }
        if (diskFailure == null) {
            spill();
        } else if (buffer.length() > Runtime.getRuntime().maxMemory() / HEAP_SHARE_WITHOUT_DISK) {
            throw new UncheckedIOException(
                    "changed keys can wait neither in memory nor on disk: " + diskFailure.getMessage(), diskFailure);
        }
    }

    private void spill() {
        try {
            if (file == null) {
                file = new ScratchFile(options.scratchFolder());
            }
            file.write(fileBytes, buffer.array(), 0, buffer.length());
            fileBytes += buffer.length();
            buffer.setLength(0);
        } catch (IOException failure) {
            diskFailure = failure;
        }
    }

    /** Empties the queue. Other records may come between this batch and the next, so that names its database anew. */
    void drainTo(OutputStream target) throws IOException {
        if (file != null) {
            byte[] piece = new byte[BUFFER_BYTES / 4];
            for (long position = 0; position < fileBytes; position += piece.length) {
                int length = (int) Math.min(piece.length, fileBytes - position);
                file.read(position, piece, 0, length);
                target.write(piece, 0, length);
            }
        }
        target.write(buffer.array(), 0, buffer.length());
        close();
    }

    /** Drops the contents. The queue can be filled again. */
    @Override
    public void close() {
        if (file != null) {
            file.close();
        }
        file = null;
        fileBytes = 0;
        diskFailure = null;
        database = NO_DATABASE;
        buffer.reset(2 * BUFFER_BYTES);
    }
}
