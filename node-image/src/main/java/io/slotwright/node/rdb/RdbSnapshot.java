package io.slotwright.node.rdb;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Database;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Snapshot;
import io.slotwright.node.store.Store;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The store at one instant, as an RDB. The thread that calls {@link #writeTo} walks the store only as fast as its
 * consumer reads. A writer that gets to a key first puts it into a second queue, and never waits for the consumer.
 */
public final class RdbSnapshot implements AutoCloseable {
    private static final int BATCH_BYTES = 128 * 1024;

    private final SnapshotOptions options;
    private final RecordQueue walked;
    private final Object handedLock = new Object();
    private RecordQueue handed;
    private RecordQueue spare;
    private @Nullable Snapshot snapshot;
    private volatile @Nullable Thread walker;
    private volatile @Nullable String failure;

    private RdbSnapshot(SnapshotOptions options) {
        this.options = options;
        walked = new RecordQueue(options, options.compress());
        // A client waits while its key is handed over, so that is not the time to compress.
        handed = new RecordQueue(options, false);
        spare = new RecordQueue(options, false);
    }

    /** Fixes the cut. Needs every lock. Null while another snapshot is open. */
    public static @Nullable RdbSnapshot begin(Store store, SnapshotOptions options) {
        RdbSnapshot result = new RdbSnapshot(options);
        result.writeHeader(store.usedBytes());
        result.snapshot = store.beginSnapshot(result::accept);
        if (result.snapshot == null) {
            result.close();
            return null;
        }
        result.writeSizeHints(store);
        return result;
    }

    /** A snapshot of the function libraries alone. */
    public static RdbSnapshot withoutKeys(SnapshotOptions options) {
        RdbSnapshot result = new RdbSnapshot(options);
        result.writeHeader(0);
        return result;
    }

    private void writeHeader(long usedBytes) {
        RdbOutput output = walked.output();
        ("REDIS00" + Format.VERSION).chars().forEach(output::writeByte);
        Map<String, String> aux = new LinkedHashMap<>();
        aux.put("redis-bits", "64");
        aux.put("ctime", Long.toString(Instant.now().getEpochSecond()));
        aux.put("used-mem", Long.toString(usedBytes));
        aux.putAll(options.aux());
        aux.forEach((name, value) -> output.writeAux(name, Slice.of(value)));
        for (Slice library : options.libraries()) {
            output.writeByte(Format.FUNCTION);
            output.writeString(library);
        }
    }

    private void writeSizeHints(Store store) {
        RdbOutput output = walked.output();
        for (int index = 0; index < store.databaseCount(); index++) {
            Database database = store.database(index);
            if (database.count() > 0) {
                output.writeByte(Format.SELECT_DATABASE);
                output.writeLength(index);
                output.writeByte(Format.RESIZE_DATABASE);
                output.writeLength(database.count());
                output.writeLength(database.expiringCount());
            }
        }
    }

    private void accept(int database, Entry entry) {
        if (failure != null) {
            return;
        }
        try {
            if (Thread.currentThread().equals(walker)) {
                walked.add(database, entry);
            } else {
                synchronized (handedLock) {
                    handed.add(database, entry);
                }
            }
        } catch (RuntimeException cause) {
            // The command that brought the key here must go on; it is the snapshot that fails.
            abort(String.valueOf(cause.getMessage()));
        }
    }

    /** Makes {@link #writeTo} fail soon. Safe from any thread. */
    public void abort(String reason) {
        failure = reason;
    }

    /** Writes the whole RDB. Call once. */
    public void writeTo(OutputStream target) throws IOException {
        ChecksumStream out = new ChecksumStream(target, options.checksum());
        walker = Thread.currentThread();
        boolean more = true;
        while (more) {
            more = snapshot != null && snapshot.step();
            if (!more || walked.bytes() >= BATCH_BYTES || handedBytes() >= BATCH_BYTES || failure != null) {
                drain(out);
            }
        }
        out.write(Format.END);
        byte[] checksum = new byte[Long.BYTES];
        LittleEndian.putLong(checksum, 0, out.checksum);
        target.write(checksum);
    }

    private long handedBytes() {
        synchronized (handedLock) {
            return handed.bytes();
        }
    }

    private void drain(OutputStream out) throws IOException {
        RecordQueue full;
        synchronized (handedLock) {
            full = handed;
            handed = spare;
            spare = full;
        }
        if (failure != null) {
            throw new IOException(failure);
        }
        walked.drainTo(out);
        full.drainTo(out);
    }

    /** Lets the next snapshot begin. Call once, whether or not this one was written. */
    @Override
    public void close() {
        if (snapshot != null) {
            snapshot.close();
        }
        walked.close();
        synchronized (handedLock) {
            handed.close();
            spare.close();
        }
    }

    /** Leaves the checksum at zero, which readers take as "not checked", when it is turned off. */
    private static final class ChecksumStream extends OutputStream {
        private final OutputStream target;
        private final boolean enabled;
        private long checksum;

        ChecksumStream(OutputStream target, boolean enabled) {
            this.target = target;
            this.enabled = enabled;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (enabled) {
                checksum = Crc64.update(checksum, bytes, offset, length);
            }
            if (length > 0) {
                target.write(bytes, offset, length);
            }
        }
    }
}
