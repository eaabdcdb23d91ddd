package io.slotwright.node.persistence;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.ALL_KEYS;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NO_ASYNC_LOADING;
import static io.slotwright.node.engine.Flag.NO_MULTI;
import static io.slotwright.node.engine.Flag.OFF_LOOP;
import static io.slotwright.node.engine.Flag.STALE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.DurableFiles;
import io.slotwright.node.base.Ids;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.dataset.Cut;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.dataset.Loader;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Gate;
import io.slotwright.node.engine.Info;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The RDB file: SAVE, BGSAVE, the save rules, and the last save before a stop. */
final class Saves {
    private static final long MAX_RETRY_MS = 5000;

    private final Engine engine;
    private final Dataset dataset;
    private final PersistenceOptions options;
    private final Job job = new Job();
    private final Gate gate = (client, command) -> refuseWhileFailing();
    private final ExecutorService thread = Executors.newSingleThreadExecutor(Threads.named("save"));
    private volatile long savedChanges;
    private volatile long savedAtMs = System.currentTimeMillis();
    private volatile boolean stopping;

    Saves(Engine engine, Dataset dataset, PersistenceOptions options) {
        this.engine = engine;
        this.dataset = dataset;
        this.options = options;
        CommandTable table = engine.commands();
        table.add(command("SAVE", 1)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI, OFF_LOOP)
                .runs(this::saveNow));
        table.add(command("BGSAVE", -1)
                .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING, ALL_KEYS)
                .runs(this::saveInBackground));
        table.add(command("LASTSAVE", 1)
                .flags(LOADING, STALE, FAST)
                .in(Category.ADMIN, Category.DANGEROUS)
                .runs(call -> call.reply().integer(savedAtMs / 1000)));
    }

    Path file() {
        return engine.options().resolve(options.snapshotName.get());
    }

    /** Exists from the last save of a clean stop until the next start, and holds a token that is in that RDB too. */
    private Path stopMarker() {
        return engine.options().resolve(options.snapshotName.get() + ".clean");
    }

    /** Whether nothing was written after the RDB that was loaded. */
    boolean wasLastWord(Loader loaded) throws IOException {
        return Files.exists(stopMarker())
                && Files.readString(stopMarker(), ISO_8859_1).equals(loaded.field(Loader.AUX_STOP));
    }

    /** Before the first write. */
    void start() throws IOException {
        savedChanges = engine.stats().changes();
        Files.deleteIfExists(RdbFiles.temporaryOf(file()));
        removeStopMarker();
    }

    private void removeStopMarker() throws IOException {
        if (Files.deleteIfExists(stopMarker())) {
            DurableFiles.syncFolder(dataset.scratchFolder());
        }
    }

    private void saveNow(Call call) {
        begin();
        String failure = save(null);
        if (failure != null) {
            throw CommandException.error(failure);
        }
        call.reply().ok();
    }

    private void saveInBackground(Call call) {
        if (call.args().count() > 2 || (call.args().count() == 2 && !call.args().is(1, "SCHEDULE"))) {
            throw CommandException.syntax();
        }
        begin();
        // Inside a transaction, a cut would hold only some of its effects and an offset that counts none.
        Cut cut = call.isNested() ? null : dataset.tryCut(Map.of());
        thread.execute(() -> save(cut));
        call.reply().simple(cut == null ? "Background saving scheduled" : "Background saving started");
    }

    private void begin() {
        if (!job.begin()) {
            throw CommandException.error("Background save already in progress");
        }
    }

    void tick(long nowMs) {
        long changes = engine.stats().changes() - savedChanges;
        boolean due = false;
        for (var rule : options.saveRules.get()) {
            due |= job.failuresInARow() > 0
                    || (changes >= rule.changes() && (nowMs - savedAtMs) / 1000 >= rule.seconds());
        }
        if (due && !stopping && job.mayRetry(nowMs, MAX_RETRY_MS) && job.begin()) {
            thread.execute(() -> save(null));
        }
    }

    /** Ends the job. Returns why it failed, or null. */
    private @Nullable String save(@Nullable Cut taken) {
        boolean saved = false;
        try (Cut cut = taken == null ? dataset.awaitCut(Map.of(), () -> !stopping, unused -> {}) : taken) {
            write(cut);
            saved = true;
            return null;
        } catch (IOException failure) {
            String reason = "Saving " + file() + " failed: " + RdbFiles.reasonOf(failure);
            Log.write(stopping ? Log.Level.VERBOSE : Log.Level.WARNING, reason);
            return reason;
        } finally {
            engine.hooks().writeGates().setPresent(gate, !saved);
            job.end(saved);
        }
    }

    /** The cut stays open until the file is in place, so an older save never replaces a newer. */
    void write(Cut cut) throws IOException {
        RdbFiles.write(cut, file());
        savedChanges = cut.changes();
        savedAtMs = System.currentTimeMillis();
        Log.notice("DB saved on disk");
    }

    private void refuseWhileFailing() {
        if (job.failuresInARow() > 0
                && options.stopWritesOnSaveError.get()
                && !options.saveRules.get().isEmpty()) {
            throw new CommandException("MISCONF Redis is configured to save RDB snapshots, but it's currently unable to"
                    + " persist to disk. Commands that may modify the data set are disabled until a save succeeds"
                    + " (stop-writes-on-bgsave-error option). Please check the logs for details about the RDB error.");
        }
    }

    /** Writes are paused. Whatever other snapshot is open has to give way. */
    void saveForStop() throws IOException {
        stopping = true;
        String token = Ids.random();
        BooleanSupplier wanted = () -> {
            dataset.abortCut("the server is stopping");
            return !dataset.isReplacing();
        };
        try (Cut cut = dataset.awaitCut(Map.of(Loader.AUX_STOP, token), wanted, unused -> {})) {
            write(cut);
        }
        DurableFiles.replace(stopMarker(), token.getBytes(ISO_8859_1));
    }

    void cancelStop() {
        stopping = false;
        try {
            removeStopMarker();
        } catch (IOException failure) {
            Log.warning("Cannot remove " + RdbFiles.reasonOf(failure));
        }
    }

    /** Returns the thread, so that the caller can wait for it. */
    ExecutorService stop() {
        stopping = true;
        thread.shutdown();
        return thread;
    }

    void describe(Info.Fields fields) {
        fields.put("rdb_changes_since_last_save", Math.max(0, engine.stats().changes() - savedChanges));
        fields.put("rdb_bgsave_in_progress", job.isRunning());
        fields.put("rdb_last_save_time", savedAtMs / 1000);
        fields.put("rdb_last_bgsave_status", job.status());
        fields.put("rdb_last_bgsave_time_sec", job.lastSeconds());
        fields.put("rdb_current_bgsave_time_sec", job.currentSeconds());
        fields.put("rdb_saves", job.successes());
    }
}
