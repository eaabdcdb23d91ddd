package io.slotwright.node.replication;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.effect.History;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.Gate;
import io.slotwright.node.engine.Pauses;
import io.slotwright.node.engine.ReplicationControl;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Whether this node leads, follows or stands by. Every change is made here, under every lock of the store. */
final class Role implements ReplicationControl, Upstream.Owner {
    private static final long NEVER = 0;

    /** A follower stays ready this long without its primary, so that a failover does not take it out of its Service. */
    private static final long READY_WITHOUT_LINK_MS = 30_000;

    private static final String UNBLOCKED =
            "UNBLOCKED force unblock from blocking operation, instance state changed (master -> replica?)";

    final LongAdder receivedBytes = new LongAdder();

    private final Engine engine;
    private final Dataset dataset;
    private final Journal journal;
    private final ReplicationOptions options;
    private final Followers followers;
    private final Waits waits;
    private final Gate staleGate = this::refuseStale;
    private final ExecutorService orders = Executors.newSingleThreadExecutor(Threads.named("role"));
    private final CompletableFuture<Boolean> started = new CompletableFuture<>();
    private final AtomicInteger pendingOrders = new AtomicInteger();
    private volatile @Nullable Upstream upstream;
    private @Nullable History atStart;
    private volatile boolean stopped;
    private volatile boolean handingOver;
    private volatile boolean linkWasUp;

    /** The last moment at which this node was known to have all the data. */
    private volatile long currentAtMs = NEVER;

    Role(Engine engine, Dataset dataset, ReplicationOptions options, Followers followers, Waits waits) {
        this.engine = engine;
        this.dataset = dataset;
        this.options = options;
        this.followers = followers;
        this.waits = waits;
        journal = dataset.journal();
        options.serveStale.follow(serve -> engine.hooks().gates().setPresent(staleGate, !serve));
        // Already now, so that nobody who asks during the load takes this node for a primary.
        setFollowing(awaitsRoleAtStart() || !options.replicaOf.get().isEmpty());
    }

    private boolean awaitsRoleAtStart() {
        return options.awaitRole.get() && !engine.isClustered();
    }

    void start() {
        List<String> configured = options.replicaOf.get();
        dataset.exclusively(() -> {
            atStart = journal.history();
            if (!engine.isFollower()) {
                branch();
            } else if (!awaitsRoleAtStart()) {
                becomeFollower(
                        new Upstream.Primary(configured.get(0), Integer.parseInt(configured.get(1)), null), false);
            }
        });
        started.complete(true);
    }

    void stop() {
        stopped = true;
        started.complete(false);
        orders.shutdown();
        Upstream current = upstream;
        if (current != null) {
            current.abandon();
        }
    }

    /** Null for a primary and in standby. */
    @Nullable
    Upstream upstream() {
        return upstream;
    }

    /** Needs every lock. */
    void becomePrimary() {
        if (engine.isFollower()) {
            unlink();
            options.replicaOf.assume(List.of());
            branch();
            setFollowing(false);
            // They resume at once, and learn the new id as they do.
            followers.dropAll();
            Log.notice("Now a primary, at offset " + journal.offset());
        }
    }

    /** Others may have gone further under the old id, so what this node writes from now on needs its own. */
    private void branch() {
        if (journal.isActive()) {
            journal.rename(Ids.random());
        }
        journal.stream().repeatDatabase();
    }

    /** Needs every lock. */
    void becomeFollower(Upstream.Primary primary, boolean askToTakeOver) {
        stepDown();
        if (!engine.isClustered()) {
            options.replicaOf.assume(List.of(primary.host(), Integer.toString(primary.port())));
        }
        Upstream link = new Upstream(engine, dataset, options, followers, this, primary);
        upstream = link;
        if (stopped) {
            link.abandon();
        }
        link.start(askToTakeOver);
        Log.notice("Now following " + primary);
    }

    private void stepDown() {
        unlink();
        if (!engine.isFollower()) {
            History restored = atStart;
            atStart = null;
            boolean hasWritten = journal.offset() > (restored == null ? 0 : restored.offset());
            currentAtMs = hasWritten ? System.currentTimeMillis() : NEVER;
            // It started as a primary only for want of being told otherwise, so it can resume where its files end.
            if (restored != null
                    && !hasWritten
                    && !followers.hasEverHadOne()
                    && journal.lineage().formerId().equals(restored.id())) {
                journal.restart(restored);
            }
            setFollowing(true);
            waits.failAll(UNBLOCKED);
            if (engine.isClustered()) {
                engine.blocked().reroute(slot -> true);
            } else {
                engine.blocked().unblockAll(UNBLOCKED);
            }
        }
    }

    private void unlink() {
        Upstream old = upstream;
        if (old != null) {
            if (old.state() == Upstream.State.CONNECTED) {
                linkChanged(false);
            }
            old.cancel();
            upstream = null;
        }
        linkWasUp = false;
    }

    private void setFollowing(boolean following) {
        engine.setFollower(following);
        journal.setRelaying(following);
    }

    /** The data is being replaced, so how current it was means nothing any more. */
    void forgetData() {
        linkWasUp = false;
        currentAtMs = NEVER;
    }

    boolean isHandingOver() {
        return handingOver;
    }

    /** Writes wait while it is set. */
    void setHandingOver(boolean value) {
        handingOver = value;
        if (value) {
            engine.pauses().pause(Pauses.Reason.FAILOVER, Long.MAX_VALUE, false);
        } else {
            engine.pauses().lift(Pauses.Reason.FAILOVER);
        }
    }

    @Override
    public void handOverEnded(boolean succeeded) {
        if (!succeeded) {
            becomePrimary();
        }
        Log.notice(succeeded ? "FAILOVER is done" : "FAILOVER is called off");
        setHandingOver(false);
    }

    @Override
    public void linkChanged(boolean up) {
        if (up) {
            linkWasUp = true;
        }
        currentAtMs = System.currentTimeMillis();
    }

    @Override
    public void received(long bytes) {
        receivedBytes.add(bytes);
    }

    void synced() {
        Upstream current = upstream;
        if (current != null) {
            current.synced();
        }
    }

    private void refuseStale(Client client, Command command) {
        if (engine.isFollower() && !isLinkUp() && !command.has(Flag.STALE)) {
            throw new CommandException(
                    "MASTERDOWN Link with MASTER is down and replica-serve-stale-data is set to 'no'.");
        }
    }

    @Nullable
    String notReadyReason() {
        Upstream current = upstream;
        if (current == null) {
            return engine.isFollower() ? "awaiting its role" : null;
        }
        boolean behind = current.state() == Upstream.State.SYNC || linkDownMs() > READY_WITHOUT_LINK_MS;
        return behind ? "not in sync with its primary " + current.primary : null;
    }

    @Override
    public void lead() {
        order(this::becomePrimary);
    }

    @Override
    public void follow(String host, int port, @Nullable String expectedNodeId) {
        Upstream.Primary primary = new Upstream.Primary(host, port, expectedNodeId);
        order(() -> {
            Upstream current = upstream;
            if (current == null || !current.primary.equals(primary)) {
                becomeFollower(primary, false);
            }
        });
    }

    @Override
    public void standBy() {
        order(() -> {
            stepDown();
            followers.dropAll();
        });
    }

    private void order(Runnable change) {
        pendingOrders.incrementAndGet();
        try {
            orders.execute(() -> {
                if (started.join()) {
                    Threads.runLogged("a change of role", () -> dataset.exclusively(change));
                }
                pendingOrders.decrementAndGet();
            });
        } catch (RejectedExecutionException stopping) {
            Log.debug("Dropped a change of role for a stopped server");
        }
    }

    @Override
    public long offset() {
        return journal.offset();
    }

    /** False while an order waits, since the link may then be to another node than the caller has in mind. */
    @Override
    public boolean isLinkUp() {
        return pendingOrders.get() == 0 && hasLink();
    }

    @Override
    public boolean hasSynced() {
        return pendingOrders.get() == 0 && linkWasUp;
    }

    private boolean hasLink() {
        Upstream current = upstream;
        return current != null && current.state() == Upstream.State.CONNECTED;
    }

    @Override
    public long linkDownMs() {
        if (hasLink()) {
            return 0;
        }
        long sinceMs = currentAtMs;
        return sinceMs == NEVER ? Long.MAX_VALUE : Math.max(1, System.currentTimeMillis() - sinceMs);
    }

    @Override
    public Recovered recovered() {
        return dataset.recovered();
    }
}
