package io.slotwright.operator.transfer;

import io.slotwright.operator.link.Address;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.observe.Slots;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Follows one shard of the source as a replica would, on a thread of its own. It outlives the source's faults: after a
 * broken link or a failover it resumes where it was if the primary can, and otherwise copies the shard anew.
 */
final class Mirror implements AutoCloseable {
    private static final Duration FIRST_PAUSE = Duration.ofMillis(500);
    private static final Duration LONGEST_PAUSE = Duration.ofMinutes(2);
    private static final long ACK_PERIOD_NANOS = Duration.ofMillis(100).toNanos();

    private final Connector connector;
    private final Destination destination;
    private final Slots slots;
    private final AtomicLong copiedBytes = new AtomicLong();
    private final AtomicLong changes = new AtomicLong();

    private volatile Address primary;
    private volatile @Nullable ReplicaLink link;
    private volatile boolean closed;
    private volatile boolean streaming;
    private volatile String history = "";
    private volatile long offset;
    private volatile @Nullable String trouble;
    private volatile @Nullable RuntimeException failure;

    private Feed feed = new Feed();
    private long writesOfFeed;
    private int copiesInARow;

    Mirror(Connector connector, Layout.Shard shard, Destination destination) {
        this.connector = connector;
        this.destination = destination;
        slots = shard.slots();
        primary = shard.primary().address();
        Thread.ofPlatform().daemon().name("mirror-" + primary).start(this::run);
    }

    void follow(Address now) {
        if (!now.equals(primary)) {
            primary = now;
            dropLink();
        }
    }

    /** Throws what went wrong at the destination, which no reconnecting can mend. */
    void rethrowFailure() {
        RuntimeException cause = failure;
        if (cause != null) {
            throw new TransferException("importing from " + primary, cause);
        }
    }

    Optional<String> trouble() {
        return Optional.ofNullable(trouble);
    }

    /** How far it is behind what that primary had written; empty unless it is applying that primary's stream. */
    OptionalLong lagBehind(Server source) {
        return streaming && history.equals(source.history())
                ? OptionalLong.of(Math.max(0, source.offset() - offset))
                : OptionalLong.empty();
    }

    /** Grows with each write of the source's clients, and with each new copy. */
    long changes() {
        return changes.get();
    }

    long copiedBytes() {
        return copiedBytes.get();
    }

    private void run() {
        try {
            while (!closed) {
                Address address = primary;
                try (ReplicaLink opened = new ReplicaLink(connector, address)) {
                    link = opened;
                    if (!closed && address.equals(primary)) {
                        replicate(opened);
                    }
                } catch (IOException e) {
                    trouble = "replicating from " + address + ": " + TransferException.describe(e);
                }
                streaming = false;
                // Each copy costs the source a fork, so one that keeps failing is tried ever more seldom.
                Duration pause = FIRST_PAUSE.multipliedBy(1L << Math.min(copiesInARow, 10));
                Tasks.pause(Collections.min(List.of(pause, LONGEST_PAUSE)));
            }
        } catch (RuntimeException e) {
            failure = e;
        } finally {
            streaming = false;
            feed.close();
        }
    }

    private void replicate(ReplicaLink source) throws IOException {
        source.logIn(connector);
        ReplicaLink.Start start = source.resume(history, offset);
        trouble = null;
        if (start.full()) {
            copy(source);
        }
        offset = start.offset();
        history = start.history();
        streaming = true;
        stream(source);
    }

    private void copy(ReplicaLink source) throws IOException {
        copiesInARow++;
        changes.incrementAndGet();
        history = "";
        InputStream snapshot = source.snapshot();
        feed.close();
        feed = destination.open(slots);
        writesOfFeed = 0;
        feed.clear();
        feed.sendSnapshot(new Measured(snapshot, copiedBytes));
    }

    private void stream(ReplicaLink source) throws IOException {
        byte[] buffer = new byte[Feed.PIECE_BYTES];
        long heardAt = System.nanoTime();
        long acknowledgedAt = heardAt - ACK_PERIOD_NANOS;
        while (!closed) {
            if (System.nanoTime() - acknowledgedAt >= ACK_PERIOD_NANOS) {
                source.acknowledge(offset);
                acknowledgedAt = System.nanoTime();
            }
            int count = source.readStream(buffer);
            // Even an empty piece shows that the destination is still there.
            long writes = feed.sendStream(Arrays.copyOf(buffer, count));
            changes.addAndGet(writes - writesOfFeed);
            writesOfFeed = writes;
            offset = Math.addExact(offset, count);
            if (count > 0) {
                copiesInARow = 0;
                heardAt = System.nanoTime();
            } else if (Duration.ofNanos(System.nanoTime() - heardAt).toMillis() > ReplicaLink.SILENCE_LIMIT_MS) {
                throw new IOException("it has sent nothing for a minute");
            }
        }
    }

    private void dropLink() {
        ReplicaLink open = link;
        try {
            if (open != null) {
                open.close();
            }
        } catch (IOException alreadyBroken) {
            // Either way the thread's next read fails.
        }
    }

    @Override
    public void close() {
        closed = true;
        dropLink();
    }
}
