package io.slotwright.node.replication;

import io.slotwright.node.base.Log;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.dataset.Loader;
import io.slotwright.node.effect.History;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.rdb.RdbInput;
import io.slotwright.node.rdb.RdbReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Replaces the data with a primary's snapshot. A node that holds keys keeps them until the whole snapshot is on its
 * disk, so a primary that dies half way leaves it with its older copy. An empty node loads straight from the socket.
 */
final class Resync {
    private final Engine engine;
    private final Dataset dataset;
    private final BooleanSupplier wanted;

    /** Guarded by every lock. */
    private boolean unfinished;

    private boolean spoolFailed;

    Resync(Engine engine, Dataset dataset, BooleanSupplier wanted) {
        this.engine = engine;
        this.dataset = dataset;
        this.wanted = wanted;
    }

    /** Returns the snapshot's length. After a failure, call {@link #discardUnfinished}. */
    long run(PrimaryLink link, PrimaryLink.Start start) throws IOException {
        String header = link.awaitSnapshot();
        Loader loader = new Loader(engine, Loader.Source.START_OF_STREAM, wanted);
        long length;
        try (Spool spool = engine.store().keyCount() > 0 ? openSpool() : null) {
            if (spool == null) {
                begin();
                length = link.readSnapshot(header, loader);
            } else {
                try {
                    link.copySnapshot(header, spool);
                } finally {
                    spoolFailed = spool.hasFailed();
                }
                begin();
                RdbReader.read(new RdbInput(spool.reader()), loader);
                length = spool.length();
            }
        }
        History named = loader.history();
        dataset.exclusively(() -> {
            if (unfinished) {
                unfinished = false;
                dataset.endReplacing(new History(start.id(), start.offset(), named == null ? 0 : named.database()));
            }
        });
        return length;
    }

    /** Null if the disk has no room for a copy about as large as the data. */
    private @Nullable Spool openSpool() {
        try {
            Path folder = dataset.scratchFolder();
            if (Files.getFileStore(folder).getUsableSpace() > 2 * engine.store().usedBytes() && !spoolFailed) {
                return new Spool(folder);
            }
        } catch (IOException failure) {
            Log.verbose("No scratch file for the snapshot: " + failure.getMessage());
        }
        Log.warning("The disk cannot hold the primary's snapshot, so the old data goes before the new has arrived");
        spoolFailed = false;
        return null;
    }

    private void begin() {
        dataset.exclusively(() -> {
            if (wanted.getAsBoolean()) {
                unfinished = true;
                dataset.beginReplacing();
                dataset.clear(() -> {});
            }
        });
    }

    /** Needs every lock. Half a snapshot is no state that the data ever had, so it goes. */
    void discardUnfinished() {
        if (unfinished) {
            unfinished = false;
            dataset.clear(() -> {});
            dataset.endReplacing(History.fresh(0));
        }
    }
}
