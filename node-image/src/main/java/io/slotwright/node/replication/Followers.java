package io.slotwright.node.replication;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Gate;
import io.slotwright.node.engine.OutputLimits;
import io.slotwright.node.engine.Pauses;
import io.slotwright.node.resp.RespWriter;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/** The nodes that sync from this one: their heartbeats, their limits, and the writes that depend on their number. */
final class Followers {
    private static final byte[] PING = RespWriter.encodeCommand("ping");
    private static final byte[] GETACK = RespWriter.encodeCommand("REPLCONF", "GETACK", "*");
    private static final long KEEP_ALIVE_MS = 1000;

    /** Whatever the options say, a slow follower must not exhaust the heap. */
    private static final long MAX_UNSENT_BYTES = Runtime.getRuntime().maxMemory() / 6;

    final LongAdder sentBytes = new LongAdder();

    private final Engine engine;
    private final Journal journal;
    private final ReplicationOptions options;
    private final Gate enoughFollowers = (client, command) -> requireEnough();
    private final BooleanSupplier mayExtendStream = this::mayExtendStream;
    private volatile Follower[] all = {};
    private volatile long askedUpTo;
    private volatile boolean everHadOne;
    private Runnable onAcknowledgement = () -> {};
    private long pingedMs;
    private long keptAliveMs;

    Followers(Engine engine, Journal journal, ReplicationOptions options) {
        this.engine = engine;
        this.journal = journal;
        this.options = options;
        options.minFollowers.follow(count -> engine.hooks().writeGates().setPresent(enoughFollowers, count > 0));
    }

    void onAcknowledgement(Runnable action) {
        onAcknowledgement = action;
    }

    Stream<Follower> stream() {
        return Arrays.stream(all).filter(follower -> !follower.isClosed());
    }

    /** Those that replicate, as opposed to fetching a snapshot. */
    List<Follower> listed() {
        return stream()
                .filter(follower -> !follower.introduction.wantsOnlySnapshot)
                .toList();
    }

    boolean hasEverHadOne() {
        return everHadOne;
    }

    void add(Follower follower) {
        everHadOne = true;
        synchronized (this) {
            all = Stream.concat(Arrays.stream(all), Stream.of(follower)).toArray(Follower[]::new);
        }
        follower.client.onClose(() -> remove(follower));
    }

    private synchronized void remove(Follower gone) {
        all = Arrays.stream(all).filter(follower -> follower != gone).toArray(Follower[]::new);
        gone.close();
        Log.notice("Follower " + gone + " is gone");
    }

    void acknowledged(Client client, long offset, long diskOffset) {
        for (Follower follower : all) {
            if (follower.client == client) {
                follower.acknowledge(offset, diskOffset);
                onAcknowledgement.run();
            }
        }
    }

    void wake() {
        for (Follower follower : all) {
            if (follower.unsentBytes() > hardLimit()) {
                follower.dropForLag();
            }
            follower.wake();
        }
    }

    private long hardLimit() {
        long configured = engine.options().outputLimits().get().follower().hardBytes();
        return Math.max(
                options.backlogBytes.get(),
                configured == 0 ? MAX_UNSENT_BYTES : Math.min(configured, MAX_UNSENT_BYTES));
    }

    void dropAll() {
        Arrays.stream(all).forEach(Follower::close);
    }

    /** Asks for acknowledgements now, unless a request that lies behind this position is on its way. */
    void askForAcknowledgements(long position) {
        long end = journal.stream().end();
        if (all.length > 0 && askedUpTo <= position && journal.stream().appendIf(mayExtendStream, GETACK)) {
            askedUpTo = end + 1;
            wake();
        }
    }

    /** A hand-over and a shutdown compare offsets, so the stream stands still for them. */
    private boolean mayExtendStream() {
        Pauses pauses = engine.pauses();
        return !journal.isRelaying()
                && !pauses.isPausedFor(Pauses.Reason.FAILOVER)
                && !pauses.isPausedFor(Pauses.Reason.SHUTDOWN);
    }

    boolean haveEverything() {
        long offset = journal.offset();
        return journal.isRelaying()
                || listed().stream().allMatch(follower -> !follower.usesPsync || follower.acknowledged() >= offset);
    }

    int countAcknowledged(long offset, boolean onDisk) {
        int count = 0;
        for (Follower follower : all) {
            long reached = onDisk ? follower.syncedToDisk() : follower.acknowledged();
            count += follower.isOnline() && reached >= Math.max(0, offset) ? 1 : 0;
        }
        return count;
    }

    int countGood() {
        long nowMs = System.currentTimeMillis();
        int count = 0;
        for (Follower follower : all) {
            boolean recent = follower.silentMs(nowMs) / 1000 <= options.maxLagSeconds.get();
            count += follower.usesPsync && follower.isOnline() && recent ? 1 : 0;
        }
        return count;
    }

    private void requireEnough() {
        if (!journal.isRelaying() && options.maxLagSeconds.get() > 0 && countGood() < options.minFollowers.get()) {
            throw new CommandException("NOREPLICAS Not enough good replicas to write.");
        }
    }

    void tick(long nowMs) {
        if (all.length == 0) {
            pingedMs = nowMs;
            return;
        }
        if (nowMs - pingedMs >= options.pingSeconds.get() * 1000
                && journal.stream().appendIf(mayExtendStream, PING)) {
            pingedMs = nowMs;
        }
        if (nowMs - keptAliveMs >= KEEP_ALIVE_MS) {
            keptAliveMs = nowMs;
            stream().forEach(Follower::keepAlive);
        }
        stream().forEach(follower -> enforceLimits(follower, nowMs));
        wake();
    }

    private void enforceLimits(Follower follower, long nowMs) {
        // One that loads a snapshot sends only line breaks, so its silence says nothing yet.
        if (follower.usesPsync
                && follower.isOnline()
                && follower.acknowledged() >= 0
                && follower.silentMs(nowMs) > options.timeoutMs()) {
            follower.drop("it has been silent for longer than repl-timeout");
        }
        OutputLimits.Limit limit = engine.options().outputLimits().get().follower();
        if (limit.softBytes() == 0 || follower.unsentBytes() < limit.softBytes()) {
            follower.overSoftLimitSinceMs = 0;
        } else if (follower.overSoftLimitSinceMs == 0) {
            follower.overSoftLimitSinceMs = nowMs;
        } else if (nowMs - follower.overSoftLimitSinceMs > limit.softSeconds() * 1000) {
            follower.dropForLag();
        }
    }
}
