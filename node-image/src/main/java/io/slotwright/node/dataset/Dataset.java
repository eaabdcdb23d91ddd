package io.slotwright.node.dataset;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.Version;
import io.slotwright.node.config.Setting;
import io.slotwright.node.effect.History;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Dispatcher;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EvictionPolicy;
import io.slotwright.node.engine.Libraries;
import io.slotwright.node.engine.ReplicationControl;
import io.slotwright.node.rdb.RdbSnapshot;
import io.slotwright.node.rdb.SnapshotOptions;
import io.slotwright.node.store.Stripes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes snapshots of the data and replaces it, keeping the journal and whoever reads that in step. */
public final class Dataset {
    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(10);

    /** Told under every lock. */
    public interface Listener {
        /** What has been logged so far no longer leads to the data. */
        void replacing();

        default void replaced() {}
    }

    private final Engine engine;
    private final Stripes stripes;
    private final Journal journal = new Journal();
    private final Setting<Boolean> compress;
    private final Setting<Boolean> checksum;
    private final List<Listener> listeners = new ArrayList<>();
    private volatile ReplicationControl.Recovered recovered = ReplicationControl.Recovered.NOTHING;
    private volatile boolean replacing;
    private volatile @Nullable Cut latestCut;

    public Dataset(Engine engine) {
        this.engine = engine;
        stripes = engine.store().stripes();
        compress = engine.config().bool("rdbcompression", true);
        checksum = engine.config().bool("rdbchecksum", true).fixed();
        engine.config().number(Loader.DELAY_OPTION, 0, 0, Integer.MAX_VALUE);
        engine.hooks().setEffectLog(journal);
    }

    public Journal journal() {
        return journal;
    }

    public void addListener(Listener listener) {
        listeners.add(listener);
    }

    public ReplicationControl.Recovered recovered() {
        return recovered;
    }

    public void setRecovered(ReplicationControl.Recovered value) {
        recovered = value;
    }

    /** Runs under every lock of the store, which the thread may hold already. */
    public void exclusively(Runnable work) {
        stripes.run(stripes.all(), work);
    }

    /** Needs every lock. */
    public void startLogging() {
        journal.activate(engine.stats().changes());
    }

    /** Needs every lock. Null while another cut is open or the data is being replaced. */
    public @Nullable Cut tryCut(Map<String, String> aux) {
        History history = journal.history();
        RdbSnapshot snapshot = replacing ? null : RdbSnapshot.begin(engine.store(), options(aux, history));
        if (snapshot == null) {
            return null;
        }
        Cut cut = new Cut(snapshot, history, engine.stats().changes());
        latestCut = cut;
        return cut;
    }

    /**
     * Waits for its turn, holding no lock, for as long as the cut is wanted. The action runs under every lock, at the
     * instant of the cut.
     */
    public Cut awaitCut(Map<String, String> aux, BooleanSupplier wanted, Consumer<Cut> atCut) throws IOException {
        while (true) {
            Cut cut = cutIfWanted(aux, wanted, atCut);
            if (cut != null) {
                return cut;
            }
            LockSupport.parkNanos(RETRY_NANOS);
        }
    }

    private @Nullable Cut cutIfWanted(Map<String, String> aux, BooleanSupplier wanted, Consumer<Cut> atCut)
            throws IOException {
        Cut cut = null;
        Cut failed = null;
        stripes.lock(stripes.all());
        try {
            if (!wanted.getAsBoolean()) {
                throw new IOException("the snapshot was called off");
            }
            cut = tryCut(aux);
            if (cut != null) {
                failed = cut;
                atCut.accept(cut);
                failed = null;
            }
        } catch (UncheckedIOException failure) {
            throw new IOException(failure.getMessage(), failure);
        } finally {
            stripes.unlock(stripes.all());
            if (failed != null) {
                failed.close();
            }
        }
        return cut;
    }

    /** The function libraries alone. */
    public Cut cutWithoutKeys() {
        return new Cut(stripes.get(stripes.all(), () -> RdbSnapshot.withoutKeys(options(Map.of(), null))), null, 0);
    }

    /** Makes the open cut, if there is one, fail soon. */
    public void abortCut(String reason) {
        Cut cut = latestCut;
        if (cut != null) {
            cut.abort(reason);
        }
    }

    private SnapshotOptions options(Map<String, String> extra, @Nullable History history) {
        Map<String, String> aux = new LinkedHashMap<>();
        aux.put("redis-ver", Version.REDIS);
        if (history != null) {
            aux.put(Loader.AUX_DATABASE, Integer.toString(history.database()));
            aux.put(Loader.AUX_ID, history.id());
            aux.put(Loader.AUX_OFFSET, Long.toString(history.offset()));
        }
        aux.putAll(extra);
        Libraries libraries = engine.hooks().libraries();
        return new SnapshotOptions(
                aux,
                libraries == null
                        ? List.of()
                        : libraries.sources().stream().map(Blob::slice).toList(),
                compress.get(),
                checksum.get(),
                engine.memory().policy() == EvictionPolicy.NOEVICTION ? null : engine.accessClock(),
                scratchFolder());
    }

    public Path scratchFolder() {
        return engine.options().resolve("");
    }

    public boolean isReplacing() {
        return replacing;
    }

    /** Needs every lock. Clients are told LOADING until {@link #endReplacing}. */
    public void beginReplacing() {
        replacing = true;
        engine.setLoading(true);
        listeners.forEach(Listener::replacing);
        journal.restart(History.fresh(0));
    }

    /** Needs every lock. */
    public void endReplacing(History history) {
        journal.restart(history);
        replacing = false;
        engine.setLoading(false);
        listeners.forEach(Listener::replaced);
    }

    /** Removes every key and library without logging it. Blocked clients are looked at only after {@code then}. */
    public void clear(Runnable then) {
        try (Dispatcher dispatcher = engine.dispatcher()) {
            dispatcher.runAs(engine.clients().internal(Client.Kind.LOADER), stripes.all(), call -> {
                call.flush(0, engine.store().databaseCount() - 1);
                call.countChanges(1);
                Libraries libraries = engine.hooks().libraries();
                if (libraries != null) {
                    libraries.clear();
                }
                then.run();
            });
        }
    }
}
