package io.slotwright.operator.transfer;

import io.slotwright.operator.api.BootstrapStatus;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.storage.Storage;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Loads RDB files into nodes that have the option ingest on, whatever slots the files were made for. */
public final class Restore {
    /** A file, the slots to take from it, and its checksum if a manifest gives one. */
    private record Source(
            String path, Slots slots, @Nullable String sha256) {}

    private static final int FILES_AT_ONCE = 4;

    private final Survey nodes;
    private final Storage storage;
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicInteger filesDone = new AtomicInteger();
    private volatile int files;
    private volatile @Nullable Layout layout;

    public Restore(Survey nodes, Storage storage) {
        this.nodes = nodes;
        this.storage = storage;
    }

    /** Also leaves it where the operator reads it. May be asked from any thread. */
    public String progress() {
        Layout filling = layout;
        if (filling == null) {
            return "waiting for every shard to have a primary";
        }
        String text = "%d of %d files loaded, %s read".formatted(filesDone.get(), files, Sizes.of(bytes.get()));
        Destination.report(nodes, filling, BootstrapStatus.of(BootstrapStatus.Phase.Loading, text));
        return text;
    }

    public Outcome fromBackup(String folder, Duration patience) {
        return load(() -> partsOf(folder), FILES_AT_ONCE, patience);
    }

    /** One after the other, so that of two equal keys the later wins. */
    public Outcome fromFiles(List<String> paths, Duration patience) {
        return load(
                () -> paths.stream()
                        .map(path -> new Source(path, Slots.ALL, null))
                        .toList(),
                1,
                patience);
    }

    private List<Source> partsOf(String folder) {
        try {
            List<Source> sources = new ArrayList<>();
            for (BackupManifest.Part part : BackupManifest.read(storage, folder).shards()) {
                sources.add(new Source(folder + "/" + part.file(), BackupManifest.slotsOf(part), part.sha256()));
            }
            return sources;
        } catch (IOException e) {
            throw new TransferException(folder + "/" + BackupManifest.FILE, e);
        }
    }

    /** Nodes that hold data come first: their backup may be long gone, and they do not need it. */
    private Outcome load(Supplier<List<Source>> lister, int atOnce, Duration patience) {
        Layout before = Tasks.patiently(patience, () -> Destination.look(nodes));
        if (Destination.holdsData(before)) {
            return Destination.HOLDS_DATA;
        }
        List<Source> sources = lister.get();
        files = sources.size();
        layout = before;
        Destination destination = new Destination(nodes, before);
        long keys = Tasks.map(sources, atOnce, source -> load(source, destination)).stream()
                .mapToLong(Long::longValue)
                .sum();
        destination.requireUnchanged(Tasks.patiently(Destination.TIMEOUT, () -> {
            Layout after = nodes.layout();
            if (after.continues(before)) {
                destination.requireCopies(after, Duration.ofSeconds(5));
            }
            return after;
        }));
        return Outcome.of(Outcome.Kind.DONE, "restored %d keys from %d files".formatted(keys, files));
    }

    private long load(Source source, Destination destination) {
        try (Measured rdb = new Measured(storage.read(source.path()), bytes);
                Feed feed = destination.open(source.slots())) {
            long keys = feed.sendSnapshot(rdb);
            if (source.sha256() != null && !source.sha256().equals(rdb.sha256())) {
                throw new IOException("its SHA-256 is not that in the manifest");
            }
            filesDone.incrementAndGet();
            return keys;
        } catch (IOException | RuntimeException e) {
            throw new TransferException(source.path(), e);
        }
    }
}
