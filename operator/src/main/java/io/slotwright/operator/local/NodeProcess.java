package io.slotwright.operator.local;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.operator.api.Mode;
import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Announcement;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Member.Presence;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.settings.Settings;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One member as a process with a folder of its own. Like a pod, it is started again when it ends by itself. */
final class NodeProcess {
    static final String HOST = "127.0.0.1";

    /** A process that ends sooner than this after its start counts as having failed to start. */
    private static final Duration SHORT_LIFE = Duration.ofSeconds(10);

    private static final Duration PORT_POLL = Duration.ofMillis(20);
    private static final Duration GRACE = Duration.ofSeconds(60);
    private static final int MAX_BACKOFF_SECONDS = 10;

    final MemberId id;
    final int port;
    final Path folder;
    private final String revision;
    private final Set<Mark> label = EnumSet.noneOf(Mark.class);
    private @Nullable Process process;
    private Instant startedAt = Instant.EPOCH;
    private Instant mayStartAt = Instant.EPOCH;
    private @Nullable Instant stoppingSince;
    private int failedStarts;

    NodeProcess(MemberId id, int port, Path folder, String revision) {
        this.id = id;
        this.port = port;
        this.folder = folder;
        this.revision = revision;
    }

    /** Starts the process if it is due, and kills one that has outstayed its grace. */
    void supervise(Path program, Manifest manifest, Runnable onChange) {
        Instant now = Instant.now();
        if (stoppingSince != null) {
            if (stoppingSince.plus(GRACE).isBefore(now)) {
                stop(true);
            }
            return;
        }
        if (process != null && !process.isAlive()) {
            process = null;
            failedStarts = startedAt.plus(SHORT_LIFE).isAfter(now) ? failedStarts + 1 : 0;
            mayStartAt = now.plusSeconds(Math.min(failedStarts, MAX_BACKOFF_SECONDS));
        }
        if (process == null && !now.isBefore(mayStartAt)) {
            startedAt = now;
            process = start(program, manifest);
            var _ = process.onExit().thenRun(onChange);
            Process started = process;
            Thread.startVirtualThread(() -> {
                if (awaitPort(started)) {
                    onChange.run();
                }
            });
        }
    }

    /** What a readiness probe is to a pod: it spares the next round its wait. */
    private boolean awaitPort(Process started) {
        long deadline = System.nanoTime() + SHORT_LIFE.toNanos();
        while (started.isAlive() && System.nanoTime() - deadline < 0) {
            try (var _ = new Socket(InetAddress.ofLiteral(HOST), port)) {
                return true;
            } catch (IOException notYet) {
                LockSupport.parkNanos(PORT_POLL.toNanos());
            }
        }
        return false;
    }

    private Process start(Path program, Manifest manifest) {
        boolean sentinel = id.shard() == MemberId.SENTINELS;
        Path config = folder.resolve(sentinel ? "sentinel.conf" : "node.conf");
        List<String> command = new ArrayList<>(List.of(program.toString(), config.toString()));
        try {
            Files.createDirectories(folder);
            if (sentinel) {
                command.add("--sentinel");
            }
            // A sentinel keeps its votes in its config file.
            if (!sentinel || !Files.exists(config)) {
                Files.writeString(config, Settings.lines(options(manifest)));
            }
            return new ProcessBuilder(command)
                    .directory(folder.toFile())
                    .redirectErrorStream(true)
                    .redirectOutput(ProcessBuilder.Redirect.appendTo(log().toFile()))
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException("cannot start " + folder.getFileName() + ": " + e.getMessage(), e);
        }
    }

    private Map<String, String> options(Manifest manifest) {
        Map<String, String> options = new TreeMap<>(Map.of("bind", HOST, "port", Integer.toString(port)));
        if (id.shard() != MemberId.SENTINELS) {
            options.putAll(manifest.settings().atStart());
            options.putAll(manifest.settings().live());
            options.put(manifest.spec().mode == Mode.Cluster ? "cluster-announce-ip" : "replica-announce-ip", HOST);
        }
        return options;
    }

    void stop(boolean force) {
        if (stoppingSince == null) {
            stoppingSince = Instant.now();
        }
        if (process != null && force) {
            process.destroyForcibly();
        } else if (process != null) {
            process.destroy();
        }
    }

    /** Waits out the grace that is left, then kills it. */
    void awaitEnd() throws InterruptedException {
        if (process != null && stoppingSince != null) {
            process.waitFor(Duration.between(Instant.now(), stoppingSince.plus(GRACE)));
            process.destroyForcibly().waitFor();
        }
    }

    boolean ended() {
        return stoppingSince != null && !running();
    }

    private boolean running() {
        return process != null && process.isAlive();
    }

    void label(boolean primary) {
        label.clear();
        label.add(primary ? Mark.LABELLED_PRIMARY : Mark.LABELLED_FOLLOWER);
    }

    Member member(Manifest manifest) {
        Set<Mark> marks = EnumSet.copyOf(label);
        if (running()) {
            marks.add(Mark.READY);
        }
        if (stoppingSince != null) {
            marks.add(Mark.LEAVING);
        }
        if (!revision.equals(manifest.revision())) {
            marks.add(Mark.OUTDATED);
        }
        return new Member(
                id,
                id.name(manifest.name()),
                startedAt.toString(),
                new Address(HOST, port),
                running() ? Presence.RUNNING : Presence.STOPPED,
                marks,
                !running() && failedStarts > 1 ? lastWords() : null,
                "",
                Announcement.NONE);
    }

    private String lastWords() {
        try (Stream<String> lines = Files.lines(log(), ISO_8859_1)) {
            return lines.filter(line -> !line.isBlank())
                            .reduce((earlier, later) -> later)
                            .orElse("it ends at once") + " (see " + log() + ")";
        } catch (IOException e) {
            return "it ends at once, and " + log() + " cannot be read";
        }
    }

    private Path log() {
        return folder.resolve("node.log");
    }
}
