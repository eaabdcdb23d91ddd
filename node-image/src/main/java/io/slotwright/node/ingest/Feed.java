package io.slotwright.node.ingest;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import java.util.concurrent.atomic.AtomicBoolean;

/** What one source sends: a snapshot, and then perhaps its stream. Only {@link #close} may come from another thread. */
final class Feed {
    private final Engine engine;
    private final Ingest ingest;
    private final Target target;
    private final SnapshotLoader snapshot;
    private final StreamApplier stream;
    private final AtomicBoolean closed = new AtomicBoolean();
    private boolean snapshotStarted;
    private boolean snapshotEnded;

    Feed(Engine engine, Ingest ingest, Target target) {
        this.engine = engine;
        this.ingest = ingest;
        this.target = target;
        snapshot = new SnapshotLoader(engine, target);
        stream = new StreamApplier(engine, target);
        ingest.countFeed(1);
    }

    /** Removes what an earlier feed left in the slots, and returns how many keys that was. */
    long clear() {
        require(!snapshotStarted, "the snapshot has begun");
        try (Dispatcher dispatcher = engine.dispatcher()) {
            return target.clearAll(dispatcher);
        }
    }

    /** Returns the keys kept so far. */
    long addToSnapshot(Slice piece) {
        require(!snapshotEnded, "the snapshot has ended");
        snapshotStarted = true;
        return snapshot.add(piece.toBytes());
    }

    /** Returns the keys kept, once the snapshot has proved whole. */
    long endSnapshot() {
        require(!snapshotEnded, "the snapshot has ended");
        snapshotStarted = true;
        snapshotEnded = true;
        return snapshot.finish();
    }

    /** Returns how many writes the stream has held so far; see {@link StreamApplier#add}. */
    long addToStream(Slice piece) {
        require(snapshotEnded, "the snapshot comes first");
        return stream.add(piece);
    }

    private static void require(boolean holds, String otherwise) {
        if (!holds) {
            throw CommandException.error(otherwise);
        }
    }

    void close() {
        if (closed.compareAndSet(false, true)) {
            snapshot.cancel();
            ingest.countFeed(-1);
        }
    }
}
