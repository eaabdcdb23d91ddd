package io.slotwright.node.persistence;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The options of snapshots and the append-only file. */
final class PersistenceOptions {
    /** When the append-only file is forced to disk. */
    enum Fsync {
        EVERYSEC,
        ALWAYS,
        NO
    }

    /** Save once so many seconds have passed and so many changes are made. */
    record SaveRule(long seconds, long changes) {}

    final Setting<List<SaveRule>> saveRules;
    final Setting<String> snapshotName;
    final Setting<Boolean> stopWritesOnSaveError;
    final Setting<Boolean> appendOnly;
    final Setting<Fsync> fsync;
    final Setting<String> appendName;
    final Setting<String> appendFolder;
    final Setting<Long> rewriteGrowthPercent;
    final Setting<Long> rewriteMinBytes;
    final Setting<Boolean> loadTruncated;

    PersistenceOptions(Config config) {
        saveRules = config.declareAccumulating(
                "save", "3600 1 300 100 60 10000", Format.of(PersistenceOptions::parseRules, PersistenceOptions::show));
        snapshotName = fileName(config, "dbfilename", "dump.rdb").guarded();
        stopWritesOnSaveError = config.bool("stop-writes-on-bgsave-error", true);
        appendOnly = config.bool("appendonly", false);
        fsync = config.choice("appendfsync", Fsync.EVERYSEC);
        appendName = fileName(config, "appendfilename", "appendonly.aof").fixed();
        appendFolder = fileName(config, "appenddirname", "appendonlydir").fixed();
        rewriteGrowthPercent = config.number("auto-aof-rewrite-percentage", 100, 0, Integer.MAX_VALUE);
        rewriteMinBytes = config.memory("auto-aof-rewrite-min-size", 64L << 20, 0, Long.MAX_VALUE);
        loadTruncated = config.bool("aof-load-truncated", true);
    }

    private static Setting<String> fileName(Config config, String option, String byDefault) {
        return config.declare(
                option,
                byDefault,
                Format.of(
                        text -> {
                            if (!text.matches("[^/\\\\\\x00]+") || text.equals(".") || text.equals("..")) {
                                throw CommandException.error(option + " can't be a path, just a filename");
                            }
                            return text;
                        },
                        text -> text));
    }

    private static List<SaveRule> parseRules(String text) {
        List<Long> numbers = Formats.WORDS.parse(text).stream()
                .map(word -> Longs.parseOrMin(Slice.of(word)))
                .toList();
        List<SaveRule> rules = new ArrayList<>();
        for (int at = 0; at < numbers.size(); at += 2) {
            if (at + 1 == numbers.size() || numbers.get(at) < 1 || numbers.get(at + 1) < 0) {
                throw CommandException.error("Invalid save parameters");
            }
            rules.add(new SaveRule(numbers.get(at), numbers.get(at + 1)));
        }
        return List.copyOf(rules);
    }

    private static String show(List<SaveRule> rules) {
        return rules.stream().map(rule -> rule.seconds + " " + rule.changes).collect(Collectors.joining(" "));
    }
}
