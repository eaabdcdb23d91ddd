package io.slotwright.node.replication;

import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.effect.Journal;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Tells the primary how far this node is, from a thread that neither a load nor a long script holds up. */
final class Heartbeat implements AutoCloseable {
    private static final long PERIOD_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** A primary that stands still, to hand over or to stop, cannot ask; so it is told soon after the stream pauses. */
    private static final long SOON_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final PrimaryLink link;
    private final Journal journal;
    private final Thread thread = Threads.named("acknowledge").newThread(this::run);
    private volatile boolean acknowledging;
    private volatile boolean closed;
    private volatile boolean progressed;
    private volatile long askedAtOffset;
    private volatile long toldDiskOffset;

    Heartbeat(PrimaryLink link, Journal journal) {
        this.link = link;
        this.journal = journal;
        thread.start();
    }

    void beginAcknowledging() throws IOException {
        acknowledging = true;
        answer();
    }

    /** The primary has asked. If it waits for our disk too, it is told again after the next sync. */
    void answer() throws IOException {
        askedAtOffset = journal.offset();
        acknowledge();
    }

    void progressed() {
        if (!progressed) {
            progressed = true;
            LockSupport.unpark(thread);
        }
    }

    void synced() {
        if (toldDiskOffset < askedAtOffset) {
            LockSupport.unpark(thread);
        }
    }

    private synchronized void acknowledge() throws IOException {
        Journal.Synced synced = journal.synced();
        toldDiskOffset = synced == null
                ? -1
                : synced.streamPosition() + journal.lineage().shift();
        link.acknowledge(journal.offset(), toldDiskOffset);
    }

    private void run() {
        try {
            while (!closed) {
                LockSupport.parkNanos(PERIOD_NANOS);
                if (progressed) {
                    LockSupport.parkNanos(SOON_NANOS);
                    progressed = false;
                }
                if (acknowledging) {
                    acknowledge();
                } else {
                    link.keepAlive();
                }
            }
        } catch (IOException failure) {
            Log.verbose("Cannot acknowledge to the primary: " + failure.getMessage());
        }
    }

    @Override
    public void close() {
        closed = true;
        LockSupport.unpark(thread);
    }
}
