package io.slotwright.node.persistence;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.dataset.Loader;
import io.slotwright.node.effect.History;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.engine.Pauses;
import io.slotwright.node.engine.ReplicationControl;
import io.slotwright.node.engine.StopRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Loads the data at start, keeps it on disk while the server runs, and leaves it there complete at a stop. */
public final class Persistence implements Feature {
    private static final long STOP_SECONDS = 30;

    private final Engine engine;
    private final Dataset dataset;
    private final PersistenceOptions options;
    private final Saves saves;
    private final AppendOnly appendOnly;
    private volatile long loadedKeys;
    private volatile long expiredKeys;
    private volatile boolean stopPrepared;
    private boolean loadedLog;

    public Persistence(Engine engine, Dataset dataset) {
        this.engine = engine;
        this.dataset = dataset;
        options = new PersistenceOptions(engine.config());
        saves = new Saves(engine, dataset, options);
        appendOnly = new AppendOnly(engine, dataset, options);
        dataset.addListener(appendOnly);
        new Reloads(engine, dataset, saves, appendOnly).register();
        engine.info().add("Persistence", fields -> {
            fields.put("loading", engine.isLoading());
            fields.put("async_loading", false);
            saves.describe(fields);
            fields.put("rdb_last_load_keys_expired", expiredKeys);
            fields.put("rdb_last_load_keys_loaded", loadedKeys);
            appendOnly.describe(fields);
        });
    }

    @Override
    public void load() throws IOException {
        long startNanos = System.nanoTime();
        List<Path> log = options.appendOnly.get() ? appendOnly.files() : List.of();
        if (!log.isEmpty()) {
            loadLog(log);
        } else if (Files.exists(saves.file())) {
            // Also with appendonly: starting empty beside a snapshot would lose it at the next save.
            loadSnapshot();
        } else {
            return;
        }
        Log.notice("DB loaded from " + (loadedLog ? "append only file: " : "disk: ")
                + engine.store().keyCount() + " keys in "
                + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - startNanos) + " ms");
    }

    private void loadLog(List<Path> files) throws IOException {
        Loader loader = new Loader(engine, Loader.Source.START_OF_STREAM, () -> true);
        try (AofReplay replay = new AofReplay(engine, loader, options.loadTruncated.get())) {
            replay.load(files);
            loaded(loader, replay.history(), !appendOnly.isOutdated());
        }
        if (appendOnly.isOutdated()) {
            Log.warning("The append-only file had ended before the server last ran, so it may lack later writes");
        }
        loadedLog = true;
    }

    private void loadSnapshot() throws IOException {
        Loader loader = new Loader(engine, Loader.Source.FILE, () -> true);
        RdbFiles.read(saves.file(), loader);
        loaded(loader, loader.history(), saves.wasLastWord(loader));
    }

    private void loaded(Loader loader, @Nullable History history, boolean complete) {
        loadedKeys = loader.loadedKeys();
        expiredKeys = loader.expiredKeys();
        dataset.setRecovered(
                complete ? ReplicationControl.Recovered.EVERYTHING : ReplicationControl.Recovered.SNAPSHOT);
        if (history != null) {
            dataset.exclusively(() -> dataset.journal().restart(history));
        }
    }

    @Override
    public void start() throws IOException {
        try {
            saves.start();
            appendOnly.start(loadedLog);
        } catch (IOException failure) {
            throw new IOException(
                    "cannot write to " + dataset.scratchFolder() + ": " + RdbFiles.reasonOf(failure), failure);
        }
    }

    @Override
    public void tick(long nowMs) {
        saves.tick(nowMs);
        appendOnly.tick(nowMs);
    }

    @Override
    public void prepareStop(StopRequest request) {
        engine.pauses().pause(Pauses.Reason.SHUTDOWN, Long.MAX_VALUE, false);
        boolean save = request.save() == StopRequest.Save.ALWAYS
                || (request.save() == StopRequest.Save.IF_CONFIGURED
                        && !options.saveRules.get().isEmpty());
        try {
            if (request.save() != StopRequest.Save.NEVER) {
                appendOnly.completeForStop();
            }
            if (save) {
                saves.saveForStop();
            }
        } catch (IOException failure) {
            String reason = "the data cannot be saved: " + RdbFiles.reasonOf(failure);
            // In the middle of a full sync the files hold the last whole state that there was.
            if (!request.force() && !dataset.isReplacing()) {
                throw CommandException.error(reason);
            }
            Log.warning("Stopping although " + reason);
        }
        stopPrepared = true;
    }

    @Override
    public void cancelStop() {
        stopPrepared = false;
        saves.cancelStop();
    }

    @Override
    public void stop() {
        if (stopPrepared) {
            dataset.exclusively(appendOnly::noteHistory);
        }
        List<ExecutorService> threads = List.of(saves.stop(), appendOnly.stop());
        dataset.abortCut("the server is stopping");
        try {
            for (ExecutorService thread : threads) {
                if (!thread.awaitTermination(STOP_SECONDS, TimeUnit.SECONDS)) {
                    Log.warning("A snapshot is still being written");
                }
            }
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
        }
    }
}
