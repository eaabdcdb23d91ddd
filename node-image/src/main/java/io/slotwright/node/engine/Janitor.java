package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Threads;
import io.slotwright.node.store.Store;
import io.slotwright.node.store.Stripes;
import io.slotwright.node.store.Table;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;

/** Background work on the store, in steps of one page under one lock: active expiry, compaction and eviction. */
public final class Janitor implements Feature {
    private static final long PERIOD_MS = 75;
    /** With the period, this leaves three quarters of the time to clients even while very many keys expire. */
    private static final long ROUND_NANOS = 25_000_000;

    private final Engine engine;
    private final Store store;
    private @Nullable ScheduledExecutorService thread;
    private volatile boolean expiresKeys = true;
    private int nextTable;

    Janitor(Engine engine) {
        this.engine = engine;
        store = engine.store();
    }

    /** For DEBUG SET-ACTIVE-EXPIRE. */
    public void setExpiresKeys(boolean enabled) {
        expiresKeys = enabled;
    }

    @Override
    public void start() {
        thread = Threads.repeat("janitor", PERIOD_MS, this::round);
    }

    @Override
    public void tick(long nowMs) {
        engine.pauses().tick(nowMs);
        engine.memory().tick();
    }

    @Override
    public void stop() {
        if (thread != null) {
            thread.shutdown();
        }
    }

    private void round() {
        long deadline = System.nanoTime() + ROUND_NANOS;
        int tables = store.databaseCount() * Stripes.COUNT;
        try (Dispatcher dispatcher = engine.dispatcher()) {
            boolean inTime = true;
            for (int idle = 0; idle < tables && inTime && !engine.isLoading(); ) {
                nextTable = (nextTable + 1) % tables;
                int database = nextTable / Stripes.COUNT;
                int stripe = nextTable % Stripes.COUNT;
                if (!store.database(database).isUsed()) {
                    int rest = Stripes.COUNT - stripe;
                    nextTable += rest - 1;
                    idle += rest;
                    continue;
                }
                Table seen = store.database(database).existingTable(stripe);
                idle = seen != null && step(dispatcher, database, stripe, seen) ? 0 : idle + 1;
                // Also after a step that found nothing, since it may have swept every page of its table.
                inTime = seen == null || System.nanoTime() < deadline;
            }
            boolean evicting = true;
            while (evicting && engine.memory().isOverLimit() && System.nanoTime() < deadline) {
                long before = store.usedBytes();
                evicting = engine.memory().makeRoom(dispatcher) && store.usedBytes() != before;
            }
        }
    }

    private boolean step(Dispatcher dispatcher, int database, int stripe, Table seen) {
        boolean expiring = expiresKeys
                && !engine.isFollower()
                && !engine.isImporting()
                && !engine.pauses().areWritesPaused()
                && seen.mayHaveExpired(System.currentTimeMillis());
        if (!expiring && !seen.isSparse()) {
            return false;
        }
        long mask = store.stripes().maskOf(stripe);
        store.stripes().letWaitersIn(mask);
        boolean[] worked = {false};
        dispatcher.runSystem(mask, call -> {
            Table table = store.database(database).table(stripe);
            worked[0] = expiring ? expire(call, database, table) : table.compact();
        });
        return worked[0];
    }

    private boolean expire(Call call, int database, Table table) {
        if (!call.keys().mayRemoveExpired()) {
            return false;
        }
        List<Slice> due = table.nextExpired(call.nowMs());
        call.client().select(database);
        for (Slice key : due) {
            if (call.keys().exists(key)) {
                engine.hooks().partExpiry().accept(call, key);
            }
            call.releaseEntries();
            // One by one: a transaction across slots is not something that a follower can take.
            call.dispatcher().logEffects();
        }
        return !due.isEmpty();
    }
}
