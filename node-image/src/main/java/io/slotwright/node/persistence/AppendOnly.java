package io.slotwright.node.persistence;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NO_ASYNC_LOADING;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.base.Words;
import io.slotwright.node.dataset.Cut;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.effect.History;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Gate;
import io.slotwright.node.engine.Info;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** The life of the append-only log: turning it on and off, and rewriting it into a new base. */
final class AppendOnly implements Dataset.Listener {
    private static final long MAX_URGENT_RETRY_MS = 8000;
    private static final long MAX_RETRY_MS = TimeUnit.HOURS.toMillis(1);

    private final Engine engine;
    private final Dataset dataset;
    private final Journal journal;
    private final PersistenceOptions options;
    private final AofFolder folder;
    private final AofWriter writer;
    private final Job job = new Job();
    private final Gate gate = (client, command) -> refuseWhileFailing();
    private final ExecutorService thread = Executors.newSingleThreadExecutor(Threads.named("rewrite"));
    private volatile @Nullable Cut openCut;
    private volatile long baseBytes;

    /** Added to the writer's count, it gives the size of all parts. */
    private volatile long sizeShift;

    private boolean folderUsed;

    AppendOnly(Engine engine, Dataset dataset, PersistenceOptions options) {
        this.engine = engine;
        this.dataset = dataset;
        this.options = options;
        journal = dataset.journal();
        folder = new AofFolder(
                engine.options().resolve(options.appendFolder.get()), Words.decode(options.appendName.get()));
        writer = new AofWriter(
                journal, options.fsync, failing -> engine.hooks().writeGates().setPresent(gate, failing));
        options.appendOnly.onChange(this::configured);
        engine.commands()
                .add(command("BGREWRITEAOF", 1)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                        .runs(call -> {
                            if (!rewriteInBackground()) {
                                throw CommandException.error(
                                        "Background append only file rewriting already in progress");
                            }
                            call.reply().simple("Background append only file rewriting started");
                        }));
    }

    /** The files to load, in order; none if there is no log. Before Redis 7 it was one file beside the folder. */
    List<Path> files() throws IOException {
        List<Path> parts =
                folder.manifest().parts().stream().map(folder::pathOf).toList();
        Path single = engine.options().resolve(options.appendName.get());
        return parts.isEmpty() && Files.isRegularFile(single) ? List.of(single) : parts;
    }

    boolean isOutdated() {
        return folder.isOutdated();
    }

    /** The data is loaded: from the log, if {@code continues}. */
    void start(boolean continues) throws IOException {
        if (!options.appendOnly.get()) {
            folder.setOutdated(true);
            return;
        }
        dataset.exclusively(this::enable);
        if (continues && !folder.manifest().increments().isEmpty()) {
            Path last = folder.pathOf(folder.manifest().increments().getLast());
            writer.switchTo(FileChannel.open(last, StandardOpenOption.WRITE), writer.generation());
            writer.markListed(writer.generation());
            folder.setOutdated(false);
            sizeShift =
                    files().stream().mapToLong(file -> file.toFile().length()).sum();
            Manifest.Part base = folder.manifest().base();
            baseBytes = base == null ? 0 : Files.size(folder.pathOf(base));
            folder.deleteUnlisted();
        } else {
            rewrite(writer.generation());
        }
    }

    private void configured(boolean wanted) {
        dataset.exclusively(() -> {
            if (engine.isLoading() && !dataset.isReplacing() && !journal.isAppendOnly()) {
                Log.verbose("appendonly takes effect once the data is loaded");
            } else if (wanted && !journal.isAppendOnly()) {
                enable();
                rewriteInBackground();
            } else if (!wanted && journal.isAppendOnly()) {
                journal.setAppendOnly(false);
                writer.disable();
                folder.setOutdated(true);
                abortRewrite();
            }
        });
    }

    private void enable() {
        dataset.startLogging();
        journal.setAppendOnly(true);
        writer.enable();
    }

    /** The files stay as they are, an older state but a whole one, until a base of the new data is complete. */
    @Override
    public void replacing() {
        writer.finishFile();
        folder.setOutdated(true);
        abortRewrite();
    }

    @Override
    public void replaced() {
        if (journal.isAppendOnly()) {
            rewriteInBackground();
        }
    }

    private void abortRewrite() {
        Cut cut = openCut;
        if (cut != null) {
            cut.abort("the rewrite was called off");
        }
    }

    void tick(long nowMs) {
        if (!journal.isAppendOnly() || dataset.isReplacing()) {
            return;
        }
        long percent = options.rewriteGrowthPercent.get();
        boolean grown = percent > 0
                && writer.failure() == null
                && currentBytes() > options.rewriteMinBytes.get()
                && currentBytes() > baseBytes * (1 + percent / 100.0);
        if (writer.isListed() ? grown && job.mayRetry(nowMs, MAX_RETRY_MS) : job.mayRetry(nowMs, MAX_URGENT_RETRY_MS)) {
            rewriteInBackground();
        }
    }

    private long currentBytes() {
        return sizeShift + writer.writtenBytes();
    }

    /** False if one is running already. */
    private boolean rewriteInBackground() {
        if (thread.isShutdown() || !job.begin()) {
            return false;
        }
        thread.execute(() -> Threads.runLogged("a rewrite", this::runJob));
        return true;
    }

    private void runJob() {
        int generation = writer.generation();
        String reason = "an internal error";
        try {
            rewrite(generation);
            reason = null;
        } catch (IOException failure) {
            reason = RdbFiles.reasonOf(failure);
        } finally {
            endJob(reason, generation);
        }
    }

    private void endJob(@Nullable String failure, int generation) {
        if (failure == null) {
            job.end(true);
        } else if (generation != writer.generation()) {
            job.withdraw();
        } else {
            Log.warning("Rewriting the append-only file failed: " + failure);
            writer.rewriteFailed(failure, generation);
            job.end(false);
        }
    }

    /**
     * A crash at any step leaves a manifest that is whole. First a new, empty increment is listed behind the old ones;
     * at the cut, writes turn to it; and once the base of that cut is on disk, the two replace everything else.
     */
    private void rewrite(int generation) throws IOException {
        boolean appending = journal.isAppendOnly();
        folder.prepare(!folderUsed);
        folderUsed = true;
        Manifest.Part base = folder.nextBase();
        Manifest.Part increment = folder.nextIncrement();
        AtomicLong writtenBeforeCut = new AtomicLong();
        try (Cut cut = appending
                ? cutAndSwitch(increment, generation, writtenBeforeCut)
                : dataset.awaitCut(Map.of("aof-base", "1"), () -> generation == writer.generation(), unused -> {})) {
            openCut = cut;
            RdbFiles.write(cut, folder.pathOf(base));
        } finally {
            openCut = null;
        }
        if (generation != writer.generation()) {
            throw new IOException("the rewrite was called off");
        }
        baseBytes = Files.size(folder.pathOf(base));
        folder.commit(new Manifest(base, appending ? List.of(increment) : List.of()));
        sizeShift = baseBytes - writtenBeforeCut.get();
        // In this order, so that a log which is given up at this very moment ends up marked.
        folder.setOutdated(false);
        if (appending) {
            writer.markListed(generation);
        }
        folder.setOutdated(!writer.isListed());
        folder.deleteUnlisted();
        Log.notice("The append-only file is rewritten");
    }

    private Cut cutAndSwitch(Manifest.Part increment, int generation, AtomicLong writtenBeforeCut) throws IOException {
        FileChannel file = folder.create(increment);
        try {
            if (writer.isListed()) {
                folder.commit(folder.manifest().with(increment));
                // Now, so that the sync at the cut, which holds up every client, has little to do.
                writer.sync();
            }
            return dataset.awaitCut(Map.of("aof-base", "1"), () -> generation == writer.generation(), unused -> {
                try {
                    writer.switchTo(file, generation);
                    writtenBeforeCut.set(writer.writtenBytes());
                } catch (IOException failure) {
                    throw new UncheckedIOException(RdbFiles.reasonOf(failure), failure);
                }
            });
        } catch (IOException failure) {
            file.close();
            throw failure;
        }
    }

    private void refuseWhileFailing() {
        String failure = writer.failure();
        if (failure != null) {
            throw new CommandException("MISCONF Errors writing to the AOF file: " + failure);
        }
    }

    /** Whether the files hold all that has been logged. */
    boolean flush() {
        return writer.isListed() && writer.sync();
    }

    boolean isRewriting() {
        return job.isRunning();
    }

    /** Writes are paused. Returns once the files hold all the data. */
    void completeForStop() throws IOException {
        long failuresBefore = job.failuresInARow();
        while (journal.isAppendOnly() && !writer.isListed() && !dataset.isReplacing()) {
            if (job.failuresInARow() > failuresBefore) {
                throw new IOException("the append-only file cannot be rewritten: " + writer.failure());
            }
            rewriteInBackground();
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
        if (writer.isListed() && !writer.sync()) {
            throw new IOException("the append-only file cannot be written: " + writer.failure());
        }
    }

    /** Needs every lock. Lets the next start resume replication, if nothing is logged after it. */
    void noteHistory() {
        History history = journal.history();
        if (history != null && writer.isListed()) {
            byte[] note = AofReplay.noteOf(history);
            journal.diskLog().relay(note, 0, note.length, Effects.ANY_DATABASE);
        }
    }

    /** Returns the thread, so that the caller can wait for it. */
    ExecutorService stop() {
        thread.shutdown();
        writer.stop();
        return thread;
    }

    void describe(Info.Fields fields) {
        boolean on = journal.isAppendOnly();
        fields.put("aof_enabled", on);
        fields.put("aof_rewrite_in_progress", job.isRunning());
        fields.put("aof_rewrite_scheduled", on && !writer.isListed() && !job.isRunning());
        fields.put("aof_last_rewrite_time_sec", job.lastSeconds());
        fields.put("aof_current_rewrite_time_sec", job.currentSeconds());
        fields.put("aof_last_bgrewrite_status", job.status());
        fields.put("aof_rewrites", job.successes());
        fields.put("aof_rewrites_consecutive_failures", job.failuresInARow());
        fields.put("aof_last_write_status", writer.failure() == null ? "ok" : "err");
        if (on) {
            fields.put("aof_current_size", currentBytes());
            fields.put("aof_base_size", baseBytes);
            fields.put("aof_buffer_length", writer.unwrittenBytes());
        }
    }
}
