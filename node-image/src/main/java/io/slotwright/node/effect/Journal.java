package io.slotwright.node.effect;

import io.slotwright.node.base.Ids;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * The one order of effects, written to two logs: the replication stream and the append-only file's. They differ where a
 * script says so, and on a follower, whose stream is its primary's byte for byte.
 *
 * <p>Whatever changes its mode or its lineage needs every lock of the store.
 */
public final class Journal implements EffectLog {
    /** Reads the append-only file's log. */
    public interface Disk {
        void endOfBatch();

        @Nullable
        CompletableFuture<?> holdReplies(Executor loop);
    }

    /** Up to where each log is safe on disk. */
    public record Synced(long diskPosition, long streamPosition) {}

    private final CommandLog stream = new CommandLog(Effects.TO_FOLLOWERS);
    private final CommandLog diskLog = new CommandLog(Effects.TO_AOF);
    private volatile Lineage lineage = Lineage.of(Ids.random(), -stream.end());
    private volatile boolean active;
    private volatile boolean relaying;
    private volatile @Nullable Disk disk;
    private volatile @Nullable Synced synced;
    private volatile boolean appendOnly;
    private Runnable wakeFollowers = () -> {};
    private Runnable onSynced = () -> {};

    /** Set once, while the server is constructed. */
    public void notifyOf(Runnable newBytes, Runnable newSync) {
        wakeFollowers = newBytes;
        onSynced = newSync;
    }

    @Override
    public boolean isActive() {
        return active;
    }

    @Override
    public long append(Effects effects, boolean fromPrimary) {
        // The disk's log comes first, so that what it holds always covers the stream's position as read before.
        if (disk != null) {
            diskLog.append(effects);
        }
        return fromPrimary || relaying ? stream.end() : stream.append(effects);
    }

    @Override
    public void endOfBatch() {
        wakeFollowers.run();
        Disk current = disk;
        if (current != null) {
            current.endOfBatch();
        }
    }

    @Override
    public @Nullable CompletableFuture<?> holdReplies(Executor loop) {
        Disk current = disk;
        return current == null ? null : current.holdReplies(loop);
    }

    public CommandLog stream() {
        return stream;
    }

    public CommandLog diskLog() {
        return diskLog;
    }

    /**
     * Starts logging. The offset leaps by the changes that went unlogged, so that of two copies the newer still has the
     * higher offset.
     */
    public void activate(long unloggedChanges) {
        if (!active) {
            restart(History.fresh(offset() + unloggedChanges));
        }
    }

    /** The data has been replaced by that of this point. */
    public void restart(History history) {
        stream.forget(history.database());

        lineage = Lineage.of(history.id(), history.offset() - stream.end());
        active = true;
    }

    /** The stream goes on under a new id, since another node now writes it. */
    public void rename(String id) {
        lineage = new Lineage(id, lineage.id(), offset(), lineage.shift());
    }

    /** While true, this node adds nothing of its own to the stream. */
    public void setRelaying(boolean value) {
        relaying = value;
    }

    public boolean isRelaying() {
        return relaying;
    }

    public Lineage lineage() {
        return lineage;
    }

    public long offset() {
        return stream.end() + lineage.shift();
    }

    /** Under every lock. Null while changes go unlogged. */
    public @Nullable History history() {
        return active ? new History(lineage.id(), offset(), stream.database()) : null;
    }

    public void setDisk(@Nullable Disk value) {
        disk = value;
    }

    /** Whether an append-only file is wanted, even if it is not complete just now. */
    public boolean isAppendOnly() {
        return appendOnly;
    }

    public void setAppendOnly(boolean value) {
        appendOnly = value;
    }

    /** Null while there is no complete append-only file. */
    public @Nullable Synced synced() {
        return synced;
    }

    public void setSynced(@Nullable Synced value) {
        if (!Objects.equals(synced, value)) {
            synced = value;
            onSynced.run();
        }
    }
}
