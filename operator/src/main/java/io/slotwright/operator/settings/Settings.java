package io.slotwright.operator.settings;

import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.api.Persistence.Files;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The options that a spec gives its data nodes, wherever they run.
 *
 * @param live options that CONFIG SET changes
 * @param atStart options that only a restart changes
 */
public record Settings(SortedMap<String, String> live, SortedMap<String, String> atStart) {
    private static final String FAILURE_TIMEOUT = "cluster-node-timeout";

    /** Checks {@code spec.config}, and throws {@link InvalidSpecException} naming a bad entry. */
    public static Settings of(ClusterSpec spec) {
        Settings settings = defaults(spec);
        spec.config.forEach((name, given) -> {
            Option option = Option.ALL.get(name);
            if (option == null) {
                throw new InvalidSpecException("spec.config." + name + " is unknown, or is set by the operator");
            }
            if (name.equals("save") && !spec.persistence.usesVolume()) {
                throw new InvalidSpecException("spec.config.save needs spec.persistence");
            }
            try {
                String value = option.canonical(given == null ? "" : String.valueOf(given.getValue()));
                (option.live() ? settings.live : settings.atStart).put(name, value);
            } catch (IllegalArgumentException e) {
                throw new InvalidSpecException("spec.config." + name + " " + e.getMessage());
            }
        });
        return settings;
    }

    /** What the spec implies without its {@code config}. */
    public static Settings defaults(ClusterSpec spec) {
        SortedMap<String, String> live = new TreeMap<>();
        SortedMap<String, String> atStart = new TreeMap<>();
        Files files = spec.persistence.mode;
        live.put("appendonly", files == Files.AOF || files == Files.Both ? "yes" : "no");
        live.put("save", files == Files.RDB || files == Files.Both ? "3600 1 300 100 60 10000" : "");
        live.put(FAILURE_TIMEOUT, "5000");
        // Large enough that a handover under load ends in a partial resync.
        live.put("repl-backlog-size", Long.toString(16L << 20));
        if (spec.mode == Mode.Cluster) {
            // One shard's trouble is no reason for the others to stop.
            live.put("cluster-require-full-coverage", "no");
            atStart.put("cluster-enabled", "yes");
            // A shard is one StatefulSet; a member that wandered to another would escape its disruption budget.
            atStart.put("cluster-allow-replica-migration", "no");
        } else {
            atStart.put("await-role", "yes");
        }
        // With one follower this would stop all writes whenever either node is away.
        if (spec.mode == Mode.Sentinel && spec.followersPerShard > 1) {
            live.put("min-replicas-to-write", "1");
        }
        return new Settings(live, atStart);
    }

    /** After how long a silent primary counts as failed, for the cluster bus and for sentinels alike. */
    public long failureTimeoutMs() {
        return Long.parseLong(live.getOrDefault(FAILURE_TIMEOUT, "0"));
    }

    /** What to CONFIG SET on a node that reports these options. Those that it does not know are left out. */
    public SortedMap<String, String> changesFor(Map<String, String> reported) {
        SortedMap<String, String> changes = new TreeMap<>();
        reported.forEach((name, actual) -> {
            Option option = Option.ALL.get(name);
            String wanted = live.get(name);
            if (wanted == null && option != null && option.live()) {
                wanted = option.canonical(option.fallback());
            }
            if (wanted != null && !wanted.equals(option == null ? actual : spelling(option, actual))) {
                changes.put(name, wanted);
            }
        });
        return changes;
    }

    private static String spelling(Option option, String reported) {
        try {
            return option.canonical(reported);
        } catch (IllegalArgumentException outOfOurRange) {
            return reported;
        }
    }

    /** Options as lines of a config file. The values must be free of quotes and line breaks. */
    public static String lines(Map<String, String> options) {
        StringBuilder file = new StringBuilder();
        new TreeMap<>(options).forEach((name, value) -> {
            // A config file takes one class of limits on a line.
            String values = value.replaceAll(" (?=pubsub |replica )", "\n" + name + " ");
            file.append(name)
                    .append(' ')
                    .append(value.isEmpty() ? "\"\"" : values)
                    .append('\n');
        });
        return file.toString();
    }
}
