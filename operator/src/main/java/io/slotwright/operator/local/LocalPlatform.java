package io.slotwright.operator.local;

import io.slotwright.operator.act.Platform;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.api.Persistence.Retention;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.observe.Inventory;
import io.slotwright.operator.observe.Inventory.Group;
import io.slotwright.operator.observe.Inventory.Stage;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.plan.Step;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Does for processes what a StatefulSet does for pods. It locks, because Ctrl-C stops it from another thread. */
final class LocalPlatform implements Platform {
    static final int BUS_PORT_OFFSET = 10_000;
    static final int MAX_PORT = 65_535 - BUS_PORT_OFFSET;
    private static final Duration LINGER = Duration.ofSeconds(3);

    private final Path program;
    private final Folders folders;
    private final int firstPort;
    private final Console console;
    private final Runnable onChange;
    private final SortedMap<Integer, Integer> sizes = new TreeMap<>();
    private final Map<Integer, Instant> retiredAt = new HashMap<>();
    private final Map<MemberId, NodeProcess> processes = new LinkedHashMap<>();
    private Manifest manifest;
    private boolean stopped;

    LocalPlatform(Path program, Folders folders, int firstPort, Manifest manifest, Console console, Runnable onChange) {
        this.program = program;
        this.folders = folders;
        this.firstPort = firstPort;
        this.manifest = manifest;
        this.console = console;
        this.onChange = onChange;
        if (persistent()) {
            folders.existing().forEach(id -> sizes.merge(id.shard(), id.index() + 1, Math::max));
        }
    }

    synchronized void follow(Manifest next) {
        manifest = next;
    }

    @Override
    public synchronized Inventory inventory() {
        if (!stopped) {
            supervise();
        }
        List<Group> groups = sizes.entrySet().stream()
                .map(group -> new Group(group.getKey(), group.getValue(), stage(group.getKey())))
                .toList();
        return new Inventory(
                groups,
                processes.values().stream().map(each -> each.member(manifest)).toList());
    }

    private Stage stage(int shard) {
        Instant since = retiredAt.get(shard);
        if (since == null) {
            return Stage.ACTIVE;
        }
        return Stage.after(Duration.between(since, Instant.now()), LINGER);
    }

    private void supervise() {
        for (NodeProcess old : List.copyOf(processes.values())) {
            if (old.ended() && wanted(old.id)) {
                create(old.id, old.port);
            } else if (old.ended()) {
                processes.remove(old.id);
                release(old);
            }
        }
        // The sentinels come last, so that the first port is a data node's.
        for (Map<Integer, Integer> groups : List.of(sizes.tailMap(0), sizes.headMap(0))) {
            groups.forEach((shard, size) -> IntStream.range(0, size)
                    .mapToObj(index -> new MemberId(shard, index))
                    .filter(id -> !processes.containsKey(id))
                    .forEach(id -> create(id, freePort())));
        }
        processes.values().forEach(each -> each.supervise(program, manifest, onChange));
    }

    private void create(MemberId id, int port) {
        if (!persistent() || id.shard() == MemberId.SENTINELS) {
            Folders.delete(folders.of(id));
        }
        processes.put(id, new NodeProcess(id, port, folders.of(id), manifest.revision()));
    }

    private void release(NodeProcess gone) {
        int shard = gone.id.shard();
        boolean scaledIn = retiredAt.containsKey(shard) || sizes.getOrDefault(shard, 0) > 0;
        if (!persistent() || (scaledIn && manifest.spec().persistence.whenScaled == Retention.Delete)) {
            Folders.delete(gone.folder);
        }
    }

    private boolean persistent() {
        return manifest.spec().persistence.usesVolume();
    }

    private boolean wanted(MemberId id) {
        return id.index() < sizes.getOrDefault(id.shard(), 0);
    }

    private int freePort() {
        return IntStream.rangeClosed(firstPort, MAX_PORT)
                .filter(port -> processes.values().stream().noneMatch(each -> each.port == port))
                .filter(port -> usable(port, manifest))
                .findFirst()
                .orElseThrow(() -> new IllegalStateException("no port from " + firstPort + " up is free"));
    }

    static boolean usable(int port, Manifest manifest) {
        return free(port) && (manifest.spec().mode != Mode.Cluster || free(port + BUS_PORT_OFFSET));
    }

    private static boolean free(int port) {
        try (var _ = new ServerSocket(port, 1, InetAddress.ofLiteral(NodeProcess.HOST))) {
            return true;
        } catch (IOException taken) {
            return false;
        }
    }

    @Override
    public boolean bypassCache() {
        return false;
    }

    @Override
    public Connector connector() {
        return new Connector(null, null);
    }

    @Override
    public synchronized void take(Step.OnPlatform step) {
        switch (step) {
            case Step.Resize resize -> {
                sizes.put(resize.shard(), resize.size());
                processes.values().stream().filter(each -> !wanted(each.id)).forEach(each -> each.stop(false));
            }
            case Step.Retire retire -> retiredAt.put(retire.shard(), Instant.now());
            case Step.Remove remove -> {
                sizes.remove(remove.shard());
                retiredAt.remove(remove.shard());
            }
            case Step.Restart restart -> process(restart.member().id()).stop(restart.force());
            case Step.Label label -> process(label.member().id()).label(label.primary());
        }
    }

    private NodeProcess process(MemberId id) {
        NodeProcess process = processes.get(id);
        if (process == null) {
            throw new IllegalStateException(id.name(manifest.name()) + " is gone");
        }
        return process;
    }

    @Override
    public synchronized void report(ClusterStatus status) {
        if (!stopped) {
            console.progress(status);
        }
    }

    @Override
    public synchronized void announce(String reason, String message, boolean warning) {
        if (!stopped) {
            console.event(reason, message, warning);
        }
    }

    /** Without persistence there is nothing to save, so the nodes are not asked. */
    synchronized void stop() throws InterruptedException {
        stopped = true;
        processes.values().forEach(each -> each.stop(!persistent()));
        for (NodeProcess each : processes.values()) {
            each.awaitEnd();
        }
    }
}
