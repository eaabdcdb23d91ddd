package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Words;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** The options that many parts of the server read. */
public record CoreOptions(
        Setting<Long> port,
        Setting<List<String>> bind,
        Setting<String> dir,
        Setting<Long> databases,
        Setting<Long> eventLoops,
        Setting<Boolean> clusterEnabled,
        Setting<Boolean> followerReadOnly,
        Setting<Long> maxBulkBytes,
        Setting<Long> maxQueryBytes,
        Setting<OutputLimits> outputLimits,
        Setting<String> linkSecretFile,
        Setting<Audience> debugAudience) {

    private static final long MEGABYTE = 1L << 20;

    static CoreOptions declare(Config config, boolean sentinel) {
        return new CoreOptions(
                config.number("port", sentinel ? 26379 : 6379, 0, 65535).fixed(),
                config.declareWords("bind", "* -::*", Formats.WORDS).fixed(),
                config.declare("dir", ".", Format.of(CoreOptions::existingFolder, text -> text))
                        .guarded(),
                config.number("databases", 16, 1, 65536).fixed(),
                config.number(
                                "event-loops",
                                sentinel ? 1 : Math.min(64, Runtime.getRuntime().availableProcessors()),
                                1,
                                64)
                        .fixed(),
                config.bool("cluster-enabled", false).fixed(),
                config.bool("replica-read-only", true),
                config.memory("proto-max-bulk-len", 512 * MEGABYTE, MEGABYTE, Long.MAX_VALUE),
                config.memory("client-query-buffer-limit", 1024 * MEGABYTE, MEGABYTE, Long.MAX_VALUE),
                config.declareWords("client-output-buffer-limit", "", OutputLimits.FORMAT),
                config.text("link-secret-file", "").fixed(),
                config.choice("enable-debug-command", Audience.NO).fixed());
    }

    private static String existingFolder(String text) {
        Path folder = Formats.toPath(text).toAbsolutePath().normalize();
        if (!Files.isDirectory(folder)) {
            throw CommandException.error("No such file or directory");
        }
        return Words.encode(folder.toString());
    }

    /** The file that an option's value names. A JVM cannot change its working directory, so "dir" is applied here. */
    public Path resolve(String name) {
        return Formats.toPath(dir.get()).resolve(Formats.toPath(name));
    }

    /** The longest string that a command may make. A record must fit one array, so that is 1 GB at most. */
    public long maxStringBytes() {
        return Math.min(maxBulkBytes.get(), 1024 * MEGABYTE);
    }
}
