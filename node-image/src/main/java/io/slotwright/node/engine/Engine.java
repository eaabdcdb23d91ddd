package io.slotwright.node.engine;

import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Threads;
import io.slotwright.node.config.Config;
import io.slotwright.node.store.AccessClock;
import io.slotwright.node.store.Store;
import io.slotwright.node.store.Stripes;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** What every part of one running server shares. */
public final class Engine {
    private static final int MAX_WORKERS = 32;

    private final Config config;
    private final boolean sentinel;
    private final CoreOptions options;
    private final boolean clustered;
    private final Store store;
    private final Memory memory;
    private final SlowLog slowLog;
    private final LatencyMonitor latency;
    private final Transactions transactions;
    private final Janitor janitor;
    private final BlockedClients blocked = new BlockedClients(this);
    private final AccessClock accessClock = new AccessClock();
    private final CommandTable commands = new CommandTable();
    private final Hooks hooks = new Hooks();
    private final Clients clients = new Clients();
    private final Pauses pauses = new Pauses();
    private final Statistics stats = new Statistics();
    private final Info info = new Info();
    private final List<Feature> features = new CopyOnWriteArrayList<>();
    private final Queue<Dispatcher> spareDispatchers = new ConcurrentLinkedQueue<>();
    /** A client waits for its one task, so maxclients bounds the queue. */
    private final ThreadPoolExecutor workers = new ThreadPoolExecutor(
            MAX_WORKERS,
            MAX_WORKERS,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            Threads.named("worker"),
            new ThreadPoolExecutor.DiscardPolicy());

    private volatile String runId = Ids.random();
    private volatile boolean loading = true;
    private volatile boolean follower;
    private volatile boolean importing;
    private volatile @Nullable String busyError;

    public Engine(Config config, boolean sentinel) {
        this.config = config;
        this.sentinel = sentinel;
        options = CoreOptions.declare(config, sentinel);
        clustered = options.clusterEnabled().get();
        store = new Store(
                clustered ? 1 : options.databases().get().intValue(),
                options.eventLoops().get() > 1);
        slowLog = new SlowLog(config);
        latency = new LatencyMonitor(config);
        memory = new Memory(this, config, accessClock);
        transactions = new Transactions(this);
        janitor = new Janitor(this);
        workers.allowCoreThreadTimeOut(true);
    }

    /** For a thread that is no event loop. Close it afterwards. */
    public Dispatcher dispatcher() {
        Dispatcher spare = spareDispatchers.poll();
        return spare == null ? new Dispatcher(this, false) : spare;
    }

    /** For an event loop, for good. It moves commands that may block to workers. */
    public Dispatcher eventLoopDispatcher() {
        return new Dispatcher(this, true);
    }

    void recycle(Dispatcher dispatcher) {
        spareDispatchers.add(dispatcher);
    }

    /** Runs work that may block or take locks on a shared pool of threads. */
    public void runOnWorker(Consumer<Dispatcher> work) {
        workers.execute(() -> Threads.runLogged("a worker", () -> {
            try (Dispatcher dispatcher = dispatcher()) {
                work.accept(dispatcher);
            }
        }));
    }

    /** Runs work under these locks. If a busy script holds them, a worker waits, so that the loops can still kill it. */
    void runWhenLocked(long mask, Runnable work) {
        Stripes stripes = store.stripes();
        if (!stripes.lockUnless(mask, () -> busyError != null)) {
            runOnWorker(unused -> stripes.run(mask, work));
            return;
        }
        try {
            work.run();
        } finally {
            stripes.unlock(mask);
        }
    }

    public void stopWorkers() {
        workers.shutdown();
    }

    /** Gives a feature its place in the server's life, after those added before it. */
    public <F extends Feature> F add(F feature) {
        features.add(feature);
        return feature;
    }

    public List<Feature> features() {
        return features;
    }

    /** Why this node should get no traffic, or null if it is ready. */
    public @Nullable String notReadyReason() {
        return loading
                ? "loading the dataset"
                : features.stream()
                        .map(Feature::notReadyReason)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null);
    }

    public boolean isLoading() {
        return loading;
    }

    /** While true, clients get LOADING. Commands already past that check end before the next holder of all locks. */
    public void setLoading(boolean value) {
        loading = value;
    }

    public boolean isFollower() {
        return follower;
    }

    /** A follower refuses writes, and neither expires nor evicts keys by itself. */
    public void setFollower(boolean value) {
        follower = value;
    }

    public boolean isImporting() {
        return importing;
    }

    /** While another server's data comes in, that server decides when keys go: nothing expires or is evicted here. */
    public void setImporting(boolean value) {
        importing = value;
    }

    public @Nullable String busyError() {
        return busyError;
    }

    /** While set, commands without ALLOW_BUSY get this error, also those that were waiting for a lock. */
    public void setBusyError(@Nullable String codeAndText) {
        busyError = codeAndText;
    }

    public String runId() {
        return runId;
    }

    /** A sentinel keeps its id across restarts. */
    public void setRunId(String id) {
        runId = id;
    }

    public boolean isClustered() {
        return clustered;
    }

    /** As INFO and HELLO name it. */
    public String mode() {
        String withData = clustered ? "cluster" : "standalone";
        return sentinel ? "sentinel" : withData;
    }

    public boolean isSentinel() {
        return sentinel;
    }

    public Config config() {
        return config;
    }

    public CoreOptions options() {
        return options;
    }

    public Store store() {
        return store;
    }

    public AccessClock accessClock() {
        return accessClock;
    }

    public Memory memory() {
        return memory;
    }

    public CommandTable commands() {
        return commands;
    }

    public Hooks hooks() {
        return hooks;
    }

    public Clients clients() {
        return clients;
    }

    public BlockedClients blocked() {
        return blocked;
    }

    public Transactions transactions() {
        return transactions;
    }

    public Pauses pauses() {
        return pauses;
    }

    public Janitor janitor() {
        return janitor;
    }

    public Statistics stats() {
        return stats;
    }

    public Info info() {
        return info;
    }

    public SlowLog slowLog() {
        return slowLog;
    }

    public LatencyMonitor latency() {
        return latency;
    }
}
