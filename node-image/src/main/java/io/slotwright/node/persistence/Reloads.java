package io.slotwright.node.persistence;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.dataset.Cut;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.dataset.Loader;
import io.slotwright.node.effect.History;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.store.Stripes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** DEBUG RELOAD and DEBUG LOADAOF, which take the data through its files while every client waits. */
record Reloads(Engine engine, Dataset dataset, Saves saves, AppendOnly appendOnly) {
    /** Returns false if it has to wait for a snapshot or a rewrite to end. */
    @FunctionalInterface
    private interface Attempt {
        boolean run() throws IOException;
    }

    /** Fills the store. */
    @FunctionalInterface
    private interface Load {
        void run() throws IOException;
    }

    void register() {
        engine.commands()
                .add(CommandBuilder.debug("RELOAD", -2)
                        .flags(Flag.OFF_LOOP)
                        .usage("[NOSAVE] [NOFLUSH] [MERGE]")
                        .runs(this::reload));
        engine.commands()
                .add(CommandBuilder.debug("LOADAOF", 2)
                        .flags(Flag.OFF_LOOP)
                        .runs(call -> exclusively(call, this::loadLog)));
    }

    private void reload(Call call) {
        Set<String> words = IntStream.range(2, call.args().count())
                .mapToObj(call.args()::keyword)
                .collect(Collectors.toSet());
        if (!Set.of("NOSAVE", "NOFLUSH", "MERGE").containsAll(words)) {
            throw CommandException.error("DEBUG RELOAD only supports the MERGE, NOFLUSH and NOSAVE options.");
        }
        Loader.Source source = words.contains("MERGE") ? Loader.Source.MERGE : Loader.Source.FILE;
        Load load = () -> RdbFiles.read(saves.file(), new Loader(engine, source, () -> true));
        exclusively(call, () -> {
            if (words.contains("NOSAVE")) {
                replace(load, !words.contains("NOFLUSH"));
                return true;
            }
            try (Cut cut = dataset.tryCut(Map.of())) {
                if (cut == null) {
                    return false;
                }
                saves.write(cut);
            }
            fill(load, !words.contains("NOFLUSH"));
            return true;
        });
    }

    private boolean loadLog() throws IOException {
        if (appendOnly.isRewriting()) {
            return false;
        }
        List<Path> files = appendOnly.files();
        if (files.isEmpty()) {
            throw new IOException("there is no append-only file");
        }
        Load load = () -> {
            Loader loader = new Loader(engine, Loader.Source.START_OF_STREAM, () -> true);
            try (AofReplay replay = new AofReplay(engine, loader, false)) {
                replay.load(files);
            }
        };
        if (appendOnly.flush()) {
            fill(load, true);
        } else {
            replace(load, true);
        }
        return true;
    }

    /** For files that may hold other data than the store: followers and the log then start afresh. */
    private void replace(Load load, boolean clear) throws IOException {
        if (engine.isFollower()) {
            throw new IOException("a follower takes its data from its primary");
        }
        dataset.beginReplacing();
        try {
            fill(load, clear);
        } finally {
            dataset.endReplacing(History.fresh(0));
        }
    }

    private void fill(Load load, boolean clear) throws IOException {
        if (!clear) {
            load.run();
            return;
        }
        dataset.clear(() -> {
            try {
                load.run();
            } catch (IOException failure) {
                throw new UncheckedIOException(failure);
            }
        });
    }

    private void exclusively(Call call, Attempt attempt) {
        if (call.isNested() || engine.isLoading()) {
            throw CommandException.error("the data cannot be reloaded inside a transaction or while it is loading");
        }
        Stripes stripes = engine.store().stripes();
        while (!stripes.get(stripes.all(), () -> tryOnce(attempt))) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(10));
        }
        call.reply().ok();
    }

    private static boolean tryOnce(Attempt attempt) {
        try {
            return attempt.run();
        } catch (IOException failure) {
            throw CommandException.error("Error trying to reload: " + RdbFiles.reasonOf(failure));
        } catch (UncheckedIOException failure) {
            throw CommandException.error(
                    "Error trying to reload: " + RdbFiles.reasonOf(requireNonNull(failure.getCause())));
        }
    }
}
