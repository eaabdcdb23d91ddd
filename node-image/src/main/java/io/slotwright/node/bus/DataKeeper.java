package io.slotwright.node.bus;

import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Threads;
import io.slotwright.node.cluster.Duty;
import io.slotwright.node.cluster.Effects;
import io.slotwright.node.cluster.LocalData;
import io.slotwright.node.cluster.NodeId;
import io.slotwright.node.cluster.SlotSet;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Pauses;
import io.slotwright.node.engine.ReplicationControl;
import io.slotwright.node.store.Stripes;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The core's window on the data, and its hands. What waits for locks of the store runs here in order, on a thread of
 * its own, so that a slow command never delays gossip.
 */
final class DataKeeper implements LocalData {
    private static final int KEYS_PER_LOCK = 256;

    /** The core ends its pauses itself. This only bounds one whose end is stuck behind a disk that fails. */
    private static final long MAX_PAUSE_MS = 60_000;

    private static final long POLL_NANOS = 200_000;

    private final Engine engine;
    private final SlotRouter router;
    private final LongConsumer onWritesPaused;
    private final ThreadPoolExecutor thread = new ThreadPoolExecutor(
            1,
            1,
            0,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Threads.named("cluster-data"),
            new ThreadPoolExecutor.DiscardPolicy());
    private final CompletableFuture<Boolean> started = new CompletableFuture<>();

    private volatile @Nullable NodeId following;
    private volatile long restoredOffset;
    private @Nullable Duty announced;

    DataKeeper(Engine engine, SlotRouter router, LongConsumer onWritesPaused) {
        this.engine = engine;
        this.router = router;
        this.onWritesPaused = onWritesPaused;
    }

    /** Notes what was loaded and returns the slots that hold keys. Until the duty is known, nobody may sync. */
    SlotSet loaded() {
        ReplicationControl replication = engine.hooks().replication();
        restoredOffset =
                replication.recovered() == ReplicationControl.Recovered.EVERYTHING ? COMPLETE : replication.offset();
        BitSet occupied = new BitSet();
        IntStream.range(0, HashSlot.COUNT)
                .filter(slot -> engine.store().database(0).countInSlot(slot) > 0)
                .forEach(occupied::set);
        return SlotSet.of(occupied);
    }

    /** Lets the actions that have gathered while the data was loading run. */
    void start() {
        started.complete(true);
    }

    /**
     * Must come before routes that depend on the duty. A promoted node gets writes while its engine still refuses
     * them, so they are held until it leads.
     */
    synchronized void expect(Duty duty) {
        if (!duty.equals(announced)) {
            announced = duty;
            if (duty instanceof Duty.Lead) {
                engine.pauses().pause(Pauses.Reason.PROMOTION, System.currentTimeMillis() + MAX_PAUSE_MS, false);
            }
        }
    }

    void perform(List<Effects.DataAction> actions, Runnable afterwards) {
        thread.execute(() -> {
            if (started.join()) {
                actions.forEach(action -> Threads.runLogged("the cluster's work on the data", () -> perform(action)));
                afterwards.run();
            }
        });
    }

    private void perform(Effects.DataAction action) {
        switch (action) {
            case Effects.Assume assume -> assume(assume.duty());
            case Effects.PauseWrites pause -> {
                engine.pauses().pause(Pauses.Reason.FAILOVER, System.currentTimeMillis() + MAX_PAUSE_MS, false);
                awaitRunningCommands();
                onWritesPaused.accept(pause.pause());
            }
            case Effects.ResumeWrites _ -> {
                // A command that was routed before the handover must still find the pause.
                awaitRunningCommands();
                engine.pauses().lift(Pauses.Reason.FAILOVER);
            }
            case Effects.DropKeys drop -> drop.slots().forEach(this::dropKeys);
        }
    }

    private void assume(Duty duty) {
        ReplicationControl replication = engine.hooks().replication();
        following = null;
        switch (duty) {
            case Duty.Lead _ -> replication.lead();
            case Duty.Follow follow -> {
                replication.follow(follow.ip(), follow.port(), follow.primary().text());
                following = follow.primary();
            }
            case Duty.StandBy _ -> replication.standBy();
        }
        long deadlineMs = System.currentTimeMillis() + MAX_PAUSE_MS;
        while (engine.isFollower() == (duty instanceof Duty.Lead)
                && !thread.isShutdown()
                && System.currentTimeMillis() < deadlineMs) {
            LockSupport.parkNanos(POLL_NANOS);
        }
        synchronized (this) {
            if (duty.equals(announced)) {
                engine.pauses().lift(Pauses.Reason.PROMOTION);
            }
        }
    }

    private void awaitRunningCommands() {
        Stripes stripes = engine.store().stripes();
        stripes.run(stripes.all(), () -> {});
    }

    private void dropKeys(int slot) {
        Stripes stripes = engine.store().stripes();
        while (hasKeysToDrop(slot) && !thread.isShutdown()) {
            stripes.letWaitersIn(stripes.maskOf(slot));
            try (Dispatcher dispatcher = engine.dispatcher()) {
                dispatcher.runSystem(stripes.maskOf(slot), call -> dropSomeKeys(call, slot));
            }
        }
    }

    /** The slot may have come back since it was lost, and a follower's keys are its primary's business. */
    private boolean hasKeysToDrop(int slot) {
        return engine.store().database(0).countInSlot(slot) > 0 && !router.holdsKeysOf(slot) && !engine.isFollower();
    }

    private void dropSomeKeys(Call call, int slot) {
        if (hasKeysToDrop(slot)) {
            for (Slice key : call.keys().database().keysInSlot(slot, KEYS_PER_LOCK)) {
                if (call.keys().delete(key)) {
                    call.replicateAs("DEL", key);
                }
            }
        }
    }

    void stop() {
        started.complete(false);
        thread.shutdown();
    }

    @Override
    public long offset() {
        return started.isDone() ? engine.hooks().replication().offset() : 0;
    }

    @Override
    public boolean hasKeys() {
        return engine.store().keyCount() > 0;
    }

    @Override
    public boolean loading() {
        return engine.isLoading();
    }

    @Override
    public @Nullable NodeId syncedWith() {
        NodeId primary = following;
        return primary != null && engine.hooks().replication().isLinkUp() ? primary : null;
    }

    @Override
    public boolean hasSyncedWith(NodeId primary) {
        return primary.equals(following) && engine.hooks().replication().hasSynced();
    }

    @Override
    public long restoredOffset() {
        return restoredOffset;
    }
}
