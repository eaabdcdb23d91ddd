package io.slotwright.node.engine;

import io.slotwright.node.base.Log;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Setting;
import io.slotwright.node.store.AccessClock;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Store;
import io.slotwright.node.store.Table;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;
import java.util.function.ToLongFunction;

/** Holds the server to maxmemory, by evicting keys or by having writes refused. */
public final class Memory {
    /** Bounds the delay of one command while memory is only a little over. The janitor does the rest. */
    private static final int EVICTIONS_PER_COMMAND = 64;
    /** Set by the launcher from the container's limit. */
    private static final String DEFAULT_LIMIT_PROPERTY = "slotwright.maxmemory";

    /** Tables report their growth in steps. Without a base, a server with a few keys would be under any limit. */
    private static final long BASE_BYTES = 1024;

    private final Engine engine;
    private final Setting<Long> limit;
    private final Setting<EvictionPolicy> policy;
    private final Setting<Long> samples;
    private final Setting<Boolean> followerIgnoresLimit;
    private final List<LongSupplier> otherUses = new CopyOnWriteArrayList<>();
    /** What the heap can hold beside the collector's working room. It applies even without maxmemory. */
    private final long heapLimitBytes;

    private volatile long limitBytes;
    private volatile long otherBytes;
    private volatile long peakBytes;

    Memory(Engine engine, Config config, AccessClock clock) {
        this.engine = engine;
        long heapBytes = Runtime.getRuntime().maxMemory();
        heapLimitBytes = Math.max(heapBytes / 2, (heapBytes - (32L << 20)) / 13 * 10);
        limit = config.memory("maxmemory", Long.getLong(DEFAULT_LIMIT_PROPERTY, 0), 0, Long.MAX_VALUE);
        limit.follow(bytes -> limitBytes = bytes == 0 ? heapLimitBytes : Math.min(bytes, heapLimitBytes));
        limit.onChange(this::checkFits);
        policy = config.choice("maxmemory-policy", EvictionPolicy.NOEVICTION);
        samples = config.number("maxmemory-samples", 5, 1, 64);
        followerIgnoresLimit = config.bool("replica-ignore-maxmemory", true);
        Setting<Long> logFactor = config.number("lfu-log-factor", 10, 0, Integer.MAX_VALUE);
        Setting<Long> decayMinutes = config.number("lfu-decay-time", 1, 0, Integer.MAX_VALUE);
        Runnable configure = () -> clock.configure(policy.get().countsFrequency(), logFactor.get(), decayMinutes.get());
        policy.follow(value -> configure.run());
        logFactor.onChange(value -> configure.run());
        decayMinutes.onChange(value -> configure.run());
    }

    private void checkFits(long bytes) {
        if (bytes > heapLimitBytes) {
            Log.warning("maxmemory is " + bytes + " but the heap, sized at start, holds " + heapLimitBytes
                    + " bytes of data; that limit applies until a restart");
        }
    }

    /** Counts memory outside the store, such as a backlog, against the limit. It is polled ten times a second. */
    public void count(LongSupplier bytes) {
        otherUses.add(bytes);
    }

    public long usedBytes() {
        return BASE_BYTES + engine.store().usedBytes() + otherBytes;
    }

    long flushes() {
        return engine.store().flushes();
    }

    public long peakBytes() {
        return Math.max(peakBytes, usedBytes());
    }

    /** The value of maxmemory. */
    public long configuredLimit() {
        return limit.get();
    }

    /** The limit in force, which the heap's size may make lower. */
    public long limitBytes() {
        return limitBytes;
    }

    public EvictionPolicy policy() {
        return policy.get();
    }

    public boolean isOverLimit() {
        return usedBytes() > limitBytes
                && !engine.isImporting()
                && !(engine.isFollower() && followerIgnoresLimit.get());
    }

    void tick() {
        long bytes = 0;
        for (LongSupplier use : otherUses) {
            bytes += use.getAsLong();
        }
        otherBytes = bytes;
        peakBytes = peakBytes();
    }

    /** Evicts, holding no lock to begin with. Returns false if memory is over the limit and nothing can go. */
    boolean makeRoom(Dispatcher dispatcher) {
        EvictionPolicy current = policy.get();
        if (current == EvictionPolicy.NOEVICTION || engine.isLoading()) {
            return engine.isLoading();
        }
        for (int evicted = 0;
                isOverLimit() && !engine.pauses().areWritesPaused() && engine.busyError() == null;
                evicted++) {
            if (evicted >= EVICTIONS_PER_COMMAND && usedBytes() - limitBytes < limitBytes / 64) {
                break;
            }
            if (!evictOne(dispatcher, current)) {
                return false;
            }
        }
        return true;
    }

    private boolean evictOne(Dispatcher dispatcher, EvictionPolicy current) {
        Store store = engine.store();
        ToLongFunction<Table> candidates = current.sparesPersistentKeys() ? Table::expiringCount : Table::count;
        int database = store.sampleDatabase(ThreadLocalRandom.current(), candidates);
        if (database < 0) {
            return false;
        }
        int stripe = store.database(database).sampleStripe(ThreadLocalRandom.current(), candidates);
        if (stripe >= 0) {
            dispatcher.runSystemUnlessBusy(
                    store.stripes().maskOf(stripe), call -> evictBestSample(call, database, stripe, current));
        }
        return true;
    }

    private void evictBestSample(Call call, int database, int stripe, EvictionPolicy current) {
        Table table = engine.store().database(database).table(stripe);
        Entry best = null;
        long bestScore = Long.MIN_VALUE;
        // Redis keeps a pool of earlier samples; twice the samples picks about as well without one.
        for (long left = 2 * samples.get(); left > 0 && !engine.pauses().areWritesPaused(); left--) {
            Entry entry = call.handles.next();
            ThreadLocalRandom random = ThreadLocalRandom.current();
            if (!(current.sparesPersistentKeys() ? table.sampleExpiring(random, entry) : table.sample(random, entry))) {
                break;
            }
            long score = current.expendability(entry, engine.accessClock(), call.nowMs());
            if (best == null || score > bestScore) {
                call.handles.keep();
                best = entry;
                bestScore = score;
            }
        }
        if (best != null) {
            call.keysIn(database).discard(best, EventClass.EVICTED);
            call.releaseEntries();
            table.reportMemory();
        }
    }
}
