package io.slotwright.operator.local;

import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.List;

/** What the person at the terminal is told. */
final class Console {
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("HH:mm:ss");
    private static final int BAR_CHARS = 24;

    private final PrintWriter out;
    private String lastProgress = "";

    Console(PrintWriter out) {
        this.out = out;
    }

    void say(String line) {
        out.println(LocalTime.now(ZoneId.systemDefault()).format(TIME) + " " + line);
        out.flush();
    }

    void event(String reason, String message, boolean warning) {
        if (!reason.equals("Ready")) {
            say(warning ? reason + ": " + message : message);
        }
    }

    void progress(ClusterStatus status) {
        ClusterStatus.Resharding moving = status.resharding;
        String line = status.state + ", " + status.readyNodes + " nodes ready";
        if (moving != null) {
            int done = BAR_CHARS * (moving.total() - moving.remaining()) / moving.total();
            line = "Resharding [" + "#".repeat(done) + ".".repeat(BAR_CHARS - done) + "] " + moving.progress()
                    + " slots";
        }
        if (!line.equals(lastProgress) && !status.holds(ClusterStatus.READY)) {
            say(line);
        }
        lastProgress = line;
    }

    void ready(Manifest manifest, Observation seen, Path file) {
        Mode mode = manifest.spec().mode;
        List<Node> nodes = seen.dataShards().stream()
                .flatMap(shard -> shard.nodes().stream())
                .toList();
        int shards = seen.dataShards().size();
        say("Ready: %s has %d %s and %d %s"
                .formatted(
                        manifest.name(),
                        shards,
                        shards == 1 ? "shard" : "shards",
                        nodes.size(),
                        nodes.size() == 1 ? "node" : "nodes"));
        for (Node node : nodes) {
            String slots = node.slots().isEmpty() ? "" : ", " + node.slots().size() + " slots";
            out.printf(
                    "  %-24s %s  %s%s%n", node.name(), node.address(), node.primary() ? "primary" : "follower", slots);
        }
        seen.shard(MemberId.SENTINELS).stream()
                .flatMap(group -> group.nodes().stream())
                .forEach(node ->
                        out.printf("  %-24s %s  sentinel of %s%n", node.name(), node.address(), manifest.name()));
        Node entry = nodes.stream()
                .filter(node -> mode == Mode.Cluster || node.primary())
                .findFirst()
                .orElseThrow();
        out.printf(
                "Connect: redis-cli%s -p %d%n",
                mode == Mode.Cluster ? " -c" : "", entry.address().port());
        out.printf("Edit %s to change it. Ctrl-C stops every node.%n", file);
        out.flush();
    }
}
