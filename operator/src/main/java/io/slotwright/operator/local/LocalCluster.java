package io.slotwright.operator.local;

import io.slotwright.operator.act.Round;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.plan.Goal;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs the cluster that a manifest file describes, and follows edits to the file until the JVM is told to end. */
public final class LocalCluster {
    private static final long FILE_POLL_MS = 100;
    private static final int MAX_FILE_BYTES = 1 << 20;

    private final Path file;
    private final Console console;
    private final Semaphore nodeChanged = new Semaphore(0);
    private Manifest manifest;
    private String text;
    private String lastRead;
    private long generation = 1;

    /** Throws {@link InvalidSpecException} if the file is not a good manifest. */
    public LocalCluster(Path file, PrintWriter out) throws IOException {
        this.file = file;
        console = new Console(out);
        text = read();
        lastRead = text;
        manifest = Manifest.parse(text);
    }

    /**
     * Returns only by an exception.
     *
     * @param dir where the nodes keep their files; null picks a place
     */
    public void run(Path program, int port, @Nullable Path dir) throws IOException, InterruptedException {
        if (port < 1 || port > LocalPlatform.MAX_PORT) {
            throw new IOException("--port must be from 1 to " + LocalPlatform.MAX_PORT + ", as the bus is 10000 above");
        }
        if (!LocalPlatform.usable(port, manifest)) {
            throw new IOException("port " + port + " or its bus port " + (port + LocalPlatform.BUS_PORT_OFFSET)
                    + " is in use; choose another with --port");
        }
        boolean persistent = manifest.spec().persistence.usesVolume();
        boolean temporary = dir == null && !persistent;
        Path root = temporary
                ? Files.createTempDirectory("slotwright-")
                : makeFolder((dir == null ? Path.of("slotwright-data") : dir).toAbsolutePath());
        Folders folders = new Folders(root, manifest.name());
        try (FileChannel lock = FileChannel.open(
                root.resolve(manifest.name() + ".lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE)) {
            if (lock.tryLock() == null) {
                throw new IOException("another slotwright local runs " + manifest.name() + " in " + root);
            }
            if (!persistent && folders.existing().stream().anyMatch(folders::holdsData)) {
                throw new IOException(root + " holds data of " + manifest.name()
                        + " that a run without spec.persistence would erase; set that, or use another --dir");
            }
            LocalPlatform platform = new LocalPlatform(program, folders, port, manifest, console, nodeChanged::release);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> stop(platform, temporary ? root : null)));
            console.say("Starting " + manifest.name() + "; its files and logs are in " + root);
            if (manifest.spec().tls != null || !manifest.spec().users.isEmpty()) {
                console.say("Local nodes listen on loopback only, without spec.tls or spec.users");
            }
            follow(platform);
        }
    }

    private static Path makeFolder(Path path) throws IOException {
        try {
            return Files.createDirectories(path);
        } catch (IOException e) {
            throw new IOException(
                    "cannot make the folder " + path + " (" + e.getClass().getSimpleName()
                            + "); choose another with --dir",
                    e);
        }
    }

    private void follow(LocalPlatform platform) throws InterruptedException {
        ClusterStatus status = new ClusterStatus();
        while (true) {
            platform.follow(manifest);
            Goal goal = new Goal(manifest.name(), manifest.spec(), manifest.settings(), null, List.of(), status);
            Round.Outcome outcome = Round.run(goal, generation, platform);
            boolean news = !status.holds(ClusterStatus.READY) || status.observedGeneration != generation;
            status = outcome.status();
            if (news && status.holds(ClusterStatus.READY)) {
                console.ready(manifest, outcome.seen(), file);
            }
            await(outcome.pause());
        }
    }

    private void await(Duration pause) throws InterruptedException {
        long deadline = System.nanoTime() + pause.toNanos();
        while (!takeEdit()) {
            long leftMs = TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime());
            if (leftMs <= 0 || nodeChanged.tryAcquire(Math.min(leftMs, FILE_POLL_MS), TimeUnit.MILLISECONDS)) {
                return;
            }
        }
    }

    /** An edit counts once it has been read twice, since a half-written file can be a valid manifest too. */
    private boolean takeEdit() {
        String previous = lastRead;
        try {
            lastRead = read();
        } catch (IOException beingReplaced) {
            lastRead = "";
        }
        if (!lastRead.equals(previous) || lastRead.equals(text)) {
            return false;
        }
        text = lastRead;
        try {
            Manifest next = Manifest.parse(text);
            manifest.checkChangeTo(next);
            manifest = next;
            generation++;
            console.say("Following the edit to " + file);
            return true;
        } catch (InvalidSpecException e) {
            console.say("Ignoring the edit to " + file + ": " + e.getMessage() + ". The cluster keeps serving.");
            return false;
        }
    }

    private String read() throws IOException {
        if (!Files.isRegularFile(file)) {
            throw new NoSuchFileException(file.toString(), null, "no such file");
        }
        if (Files.size(file) > MAX_FILE_BYTES) {
            throw new IOException(file + " is over 1 MiB, too large for a manifest");
        }
        return Files.readString(file);
    }

    private void stop(LocalPlatform platform, @Nullable Path temporaryRoot) {
        try {
            platform.stop();
            if (temporaryRoot != null) {
                Folders.delete(temporaryRoot);
            }
            console.say("Every node has stopped");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
