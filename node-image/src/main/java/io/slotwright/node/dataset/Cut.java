package io.slotwright.node.dataset;

import io.slotwright.node.effect.History;
import io.slotwright.node.rdb.RdbSnapshot;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/** An open snapshot, and what else was true at its instant. Only one is open at a time, so close it. */
public final class Cut implements AutoCloseable {
    private final RdbSnapshot snapshot;
    private final @Nullable History history;
    private final long changes;
    private volatile boolean aborted;

    Cut(RdbSnapshot snapshot, @Nullable History history, long changes) {
        this.snapshot = snapshot;
        this.history = history;
        this.changes = changes;
    }

    /** Null if changes were not being logged. */
    public @Nullable History history() {
        return history;
    }

    /** How many changes the data had seen. */
    public long changes() {
        return changes;
    }

    /** Writes the RDB. Call once. */
    public void writeTo(OutputStream target) throws IOException {
        snapshot.writeTo(target);
    }

    /** From any thread. */
    public void abort(String reason) {
        aborted = true;
        snapshot.abort(reason);
    }

    public boolean isAborted() {
        return aborted;
    }

    @Override
    public void close() {
        snapshot.close();
    }
}
