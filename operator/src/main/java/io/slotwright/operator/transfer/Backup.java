package io.slotwright.operator.transfer;

import io.slotwright.operator.storage.Storage;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/**
 * Copies each shard's snapshot into a folder of the storage.
 *
 * <p>The snapshots are cut at different instants, which is harmless as long as no key changes shard between them. So the
 * layout is read before and after, and only if it is the same does the manifest get written.
 */
public final class Backup {
    private static final int SHARDS_AT_ONCE = 4;
    private static final Duration FOLLOWER_PATIENCE = Duration.ofSeconds(20);

    private final Survey nodes;
    private final Storage storage;
    private final String folder;
    private final AtomicLong bytes = new AtomicLong();
    private final AtomicInteger shardsDone = new AtomicInteger();
    private volatile int shards;

    public Backup(Survey nodes, Storage storage, String folder) {
        this.nodes = nodes;
        this.storage = storage;
        this.folder = folder;
    }

    /** May be asked from any thread. */
    public String progress() {
        return shards == 0
                ? "waiting for every shard to have a primary"
                : "%d of %d shards stored, %s read".formatted(shardsDone.get(), shards, Sizes.of(bytes.get()));
    }

    /** Makes one attempt, after waiting at most so long for the cluster to hold still. A backup that is there stays. */
    public Outcome run(Duration patience) {
        try {
            Optional<BackupManifest> earlier = completed();
            BackupManifest manifest = earlier.isPresent() ? earlier.get() : take(patience);
            int count = manifest.shards().size();
            String message = count + (count == 1 ? " shard, " : " shards, ") + Sizes.of(manifest.bytes());
            return new Outcome(Outcome.Kind.DONE, message, manifest.bytes());
        } catch (IOException e) {
            throw new TransferException(folder, e);
        }
    }

    private Optional<BackupManifest> completed() throws IOException {
        try {
            return Optional.of(BackupManifest.read(storage, folder));
        } catch (NoSuchFileException none) {
            return Optional.empty();
        }
    }

    private BackupManifest take(Duration patience) throws IOException {
        storage.deleteFolder(folder, Backup::isOurs);
        Layout before = Tasks.patiently(patience, nodes::layout);
        if (before.primaries().stream()
                .anyMatch(primary -> primary.field("ingest_fillable").equals("1"))) {
            throw new TransferException("the cluster is still being restored or imported");
        }
        shards = before.shards().size();
        try {
            List<BackupManifest.Part> parts = Tasks.map(
                    IntStream.range(0, shards).boxed().toList(),
                    SHARDS_AT_ONCE,
                    index -> copy("shard-" + index + ".rdb", before.shards().get(index)));
            if (!Tasks.patiently(patience, nodes::layout).continues(before)) {
                throw new TransferException("a shard failed over or slots moved during the backup");
            }
            boolean clustered = before.primaries().getFirst().clustered();
            BackupManifest manifest =
                    new BackupManifest(BackupManifest.VERSION, clustered ? "cluster" : "standalone", parts);
            manifest.write(storage, folder);
            return manifest;
        } catch (TransferException | IOException e) {
            try {
                delete(storage, folder);
            } catch (TransferException alsoFailed) {
                e.addSuppressed(alsoFailed);
            }
            throw e;
        }
    }

    private BackupManifest.Part copy(String file, Layout.Shard shard) {
        Server source = sourceOf(shard);
        try (ReplicaLink link = new ReplicaLink(nodes.connector(), source.address())) {
            link.logIn(nodes.connector());
            Measured snapshot = new Measured(link.snapshotOnly(), bytes);
            String time = Instant.now().truncatedTo(ChronoUnit.MILLIS).toString();
            storage.write(folder + "/" + file, snapshot);
            Server after = nodes.read(source.address());
            if (!after.field("run_id").equals(source.field("run_id"))
                    || !after.history().equals(source.history())) {
                throw new IOException("it restarted or changed its primary");
            }
            shardsDone.incrementAndGet();
            return new BackupManifest.Part(file, shard.slots().toString(), time, snapshot.bytes(), snapshot.sha256());
        } catch (IOException | TransferException e) {
            throw new TransferException(file + " from " + source.address(), e);
        }
    }

    /** A follower that lagged might still lack the keys of a slot that arrived just before the backup began. */
    private Server sourceOf(Layout.Shard shard) {
        return shard.followers().stream()
                .filter(follower -> follower.field("master_link_status").equals("up"))
                .findFirst()
                .flatMap(follower -> caughtUp(follower, shard.primary()))
                .orElse(shard.primary());
    }

    private Optional<Server> caughtUp(Server follower, Server primary) {
        try {
            return Optional.of(nodes.awaitCopy(follower, primary, FOLLOWER_PATIENCE));
        } catch (TransferException tooFarBehind) {
            return Optional.empty();
        }
    }

    /** The manifest goes first, so that what is left after a crash is not taken for a backup. */
    public static void delete(Storage storage, String folder) {
        try {
            storage.delete(folder + "/" + BackupManifest.FILE);
            storage.deleteFolder(folder, Backup::isOurs);
        } catch (IOException e) {
            throw new TransferException(folder, e);
        }
    }

    /** A folder that was named by mistake must not lose anything else. */
    private static boolean isOurs(String name) {
        return name.matches("(shard-\\d+\\.rdb|manifest\\.json)(\\.partial)?");
    }
}
