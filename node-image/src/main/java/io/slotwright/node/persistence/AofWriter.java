package io.slotwright.node.persistence;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.config.Setting;
import io.slotwright.node.effect.CommandLog;
import io.slotwright.node.effect.Journal;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Moves the journal's disk log into the current increment, and holds replies until their writes are there.
 *
 * <p>Under "always" its thread writes and syncs for everyone who is waiting by then. Otherwise an event loop writes once
 * for all the clients that it has just served, before it answers them, so that the death of the process loses nothing;
 * the thread only syncs.
 *
 * <p>An increment is listed once a manifest names it behind a base that it continues. Only then is it of any use.
 */
final class AofWriter implements Journal.Disk {
    private static final int WRITE_BYTES = 256 * 1024;
    private static final long ROUND_NANOS = TimeUnit.MILLISECONDS.toNanos(100);
    private static final long SYNC_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** Nobody waits for the writes of a primary's stream or of expiry, so their thread writes once this many wait. */
    private static final long EAGER_BYTES = 512 * 1024;

    /** A follower cannot refuse writes. With this much unwritten it gives the increment up, and rewrites later. */
    private static final long MAX_UNWRITTEN_BYTES = Runtime.getRuntime().maxMemory() / 16;

    private final Journal journal;
    private final Setting<PersistenceOptions.Fsync> policy;
    private final Consumer<Boolean> onFailing;
    private final Thread thread = Threads.named("aof").newThread(this::run);
    private final Runnable writeForLoop = this::writeForLoop;
    private final AtomicReference<@Nullable CompletableFuture<Boolean>> awaitedWrite = new AtomicReference<>();
    private final AtomicReference<@Nullable CompletableFuture<Boolean>> awaitedSync = new AtomicReference<>();
    private final AtomicLong writtenBytes = new AtomicLong();

    /** Held while syncing and while changing files. Taken before this object's monitor, which guards writing. */
    private final Object syncLock = new Object();

    private final CommandLog.Cursor cursor;
    private @Nullable ByteBuffer buffer;
    private @Nullable FileChannel file;
    private long fileBytes;
    private long syncedPosition;
    private volatile int generation;
    private volatile boolean listed;
    private volatile boolean stopped;
    private volatile @Nullable String failure;

    AofWriter(Journal journal, Setting<PersistenceOptions.Fsync> policy, Consumer<Boolean> onFailing) {
        this.journal = journal;
        this.policy = policy;
        this.onFailing = onFailing;
        cursor = journal.diskLog().cursorAtEnd();
    }

    /** Needs every lock. Until {@link #switchTo}, what is logged is thrown away: the next base will hold it. */
    void enable() {
        journal.setDisk(this);
        if (thread.getState() == Thread.State.NEW) {
            thread.start();
        }
    }

    /** Needs every lock. */
    void disable() {
        journal.setDisk(null);
        finishFile();
        setFailure(null);
        release(awaitedSync, true);
    }

    void stop() {
        stopped = true;
        LockSupport.unpark(thread);
        finishFile();
    }

    boolean isListed() {
        return listed;
    }

    /** Rises whenever an increment is given up, which voids a rewrite that began before. */
    int generation() {
        return generation;
    }

    @Nullable
    String failure() {
        return failure;
    }

    /** Into all increments, ever. */
    long writtenBytes() {
        return writtenBytes.get();
    }

    long unwrittenBytes() {
        return cursor.unreadBytes();
    }

    @Override
    public void endOfBatch() {
        if (policy.get() == PersistenceOptions.Fsync.ALWAYS) {
            LockSupport.unpark(thread);
        }
        if (failure == null && cursor.unreadBytes() >= EAGER_BYTES) {
            write();
        }
    }

    @Override
    public @Nullable CompletableFuture<?> holdReplies(Executor loop) {
        if (policy.get() == PersistenceOptions.Fsync.ALWAYS) {
            CompletableFuture<Boolean> synced = join(awaitedSync);
            LockSupport.unpark(thread);
            return synced;
        }
        if (cursor.unreadBytes() == 0) {
            return null;
        }
        CompletableFuture<Boolean> written = join(awaitedWrite);
        loop.execute(writeForLoop);
        return written;
    }

    private static CompletableFuture<Boolean> join(AtomicReference<@Nullable CompletableFuture<Boolean>> group) {
        return requireNonNull(group.updateAndGet(open -> open == null ? new CompletableFuture<>() : open));
    }

    private static void release(AtomicReference<@Nullable CompletableFuture<Boolean>> group, boolean succeeded) {
        release(group.getAndSet(null), succeeded);
    }

    /** A failure closes the connections, since their writes must not be acknowledged. */
    private static void release(@Nullable CompletableFuture<Boolean> group, boolean succeeded) {
        if (group != null && succeeded) {
            group.complete(true);
        } else if (group != null) {
            group.completeExceptionally(new IOException("the append-only file cannot be written"));
        }
    }

    /** If the disk is full these writes are acknowledged from memory, as in Redis, and all later ones are refused. */
    private void writeForLoop() {
        CompletableFuture<Boolean> group = awaitedWrite.getAndSet(null);
        if (group != null) {
            write();
            release(group, true);
        }
    }

    /** Returns whether all that was logged before the call is in the file. After a failure the next call goes on. */
    private synchronized boolean write() {
        if (buffer == null) {
            buffer = ByteBuffer.allocateDirect(WRITE_BYTES);
        }
        try {
            long left = cursor.unreadBytes();
            while (left > 0) {
                int count = cursor.peek(buffer.clear());
                if (file != null) {
                    count = file.write(buffer.flip(), fileBytes);
                    fileBytes += count;
                    writtenBytes.addAndGet(count);
                }
                cursor.advance(count);
                left -= count;
            }
            if (listed) {
                setFailure(null);
            }
            return true;
        } catch (IOException refused) {
            setFailure(RdbFiles.reasonOf(refused));
            return false;
        }
    }

    private void run() {
        long syncedAtNanos = System.nanoTime();
        while (!stopped) {
            // The wake-up that came with a waiting group may have been used up by a wait for a lock.
            if (awaitedSync.get() == null || !listed) {
                LockSupport.parkNanos(ROUND_NANOS);
            }
            boolean due = policy.get() == PersistenceOptions.Fsync.ALWAYS
                    || (policy.get() == PersistenceOptions.Fsync.EVERYSEC
                            && System.nanoTime() - syncedAtNanos >= SYNC_NANOS - ROUND_NANOS);
            syncedAtNanos = due ? System.nanoTime() : syncedAtNanos;
            round(due);
        }
    }

    private void round(boolean due) {
        synchronized (syncLock) {
            if (listed) {
                CompletableFuture<Boolean> group = awaitedSync.getAndSet(null);
                release(group, flush(due || group != null));
            } else {
                write();
                if (failure != null || !journal.isAppendOnly()) {
                    release(awaitedSync, failure == null);
                }
            }
            if (failure != null && cursor.unreadBytes() > MAX_UNWRITTEN_BYTES) {
                giveUpFile();
            }
        }
    }

    /** Writes and syncs. Returns whether all that was logged before the call is on disk. */
    boolean sync() {
        synchronized (syncLock) {
            return flush(true);
        }
    }

    private boolean flush(boolean force) {
        long streamPosition = journal.stream().end();
        boolean complete = write();
        long position = cursor.position();
        if (force && position != syncedPosition && file != null) {
            try {
                file.force(false);
                syncedPosition = position;
            } catch (IOException refused) {
                // The kernel may have dropped the pages and will report success next time, so the file is beyond trust.
                setFailure(RdbFiles.reasonOf(refused));
                giveUpFile();
                return false;
            }
        }
        if (complete && listed && position == syncedPosition) {
            journal.setSynced(new Journal.Synced(position, streamPosition));
        }
        return complete;
    }

    /**
     * Needs every lock. The old increment is synced before the new gets a byte, so that a power cut leaves no gap. The
     * new one is listed if the old one was.
     */
    void switchTo(FileChannel next, int expectedGeneration) throws IOException {
        synchronized (syncLock) {
            if (!flush(true) || generation != expectedGeneration) {
                throw new IOException(Objects.requireNonNullElse(failure, "the increment was given up"));
            }
            replaceFile(next, next.size());
            journal.diskLog().repeatDatabase();
        }
    }

    void markListed(int expectedGeneration) {
        synchronized (syncLock) {
            if (generation == expectedGeneration) {
                listed = true;
                flush(true);
            }
        }
        LockSupport.unpark(thread);
    }

    /** Ends the increment in good order. Nothing is kept from now on until the next rewrite. */
    void finishFile() {
        synchronized (syncLock) {
            if (listed) {
                CompletableFuture<Boolean> group = awaitedSync.getAndSet(null);
                release(group, flush(true));
            }
            giveUpFile();
        }
    }

    /** A rewrite has failed. If there is no listed increment to go on with, writes are refused until one succeeds. */
    void rewriteFailed(String reason, int expectedGeneration) {
        synchronized (syncLock) {
            if (!listed && generation == expectedGeneration && journal.isAppendOnly()) {
                setFailure(reason);
                giveUpFile();
            }
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only holders of the sync lock change it.
    private void giveUpFile() {
        generation++;
        listed = false;
        journal.setSynced(null);
        replaceFile(null, 0);
    }

    private synchronized void replaceFile(@Nullable FileChannel next, long bytes) {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException refused) {
            Log.warning("Closing an increment failed: " + refused.getMessage());
        }
        file = next;
        fileBytes = bytes;
    }

    private synchronized void setFailure(@Nullable String reason) {
        boolean changed = (failure == null) != (reason == null);
        failure = reason;
        if (changed) {
            Log.warning(
                    reason == null
                            ? "Writes are accepted again"
                            : "Writes are refused, since the append-only file cannot be written: " + reason);
            onFailing.accept(reason != null);
        }
    }
}
