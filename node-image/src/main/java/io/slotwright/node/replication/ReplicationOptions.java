package io.slotwright.node.replication;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.LinkSecret;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.CoreOptions;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.tls.Tls;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The options of replication. */
final class ReplicationOptions {
    static final long MIN_BACKLOG_BYTES = 16 * 1024;

    private static final Pattern HOST = Pattern.compile("[\\w.:%-]{1,255}");

    final Setting<List<String>> replicaOf;
    final Setting<Boolean> awaitRole;
    final Setting<String> user;
    final Setting<String> password;
    final Setting<Long> timeoutSeconds;
    final Setting<Long> pingSeconds;
    final Setting<Long> backlogBytes;
    final Setting<Long> priority;
    final Setting<Boolean> announced;
    final Setting<String> announcedHost;
    final Setting<Long> announcedPort;
    final Setting<Boolean> serveStale;
    final Setting<Long> minFollowers;
    final Setting<Long> maxLagSeconds;
    final Setting<Long> stopSeconds;

    private final CoreOptions core;
    private final Tls tls;
    private volatile @Nullable LinkSecret secret;

    ReplicationOptions(Engine engine, Tls tls) {
        this.tls = tls;
        Config config = engine.config();
        core = engine.options();
        replicaOf = config.declareWords(
                        "replicaof", "", Format.of(ReplicationOptions::parsePrimary, words -> String.join(" ", words)))
                .fixed();
        config.rewrites(
                "replicaof",
                () -> Stream.of(replicaOf.get())
                        .filter(words -> !words.isEmpty())
                        .toList());
        if (engine.isClustered() && !replicaOf.get().isEmpty()) {
            throw config.directives("replicaof").getLast().error("not allowed in cluster mode");
        }
        awaitRole = config.bool("await-role", false).fixed();
        user = config.text("masteruser", "");
        password = config.text("masterauth", "").secret();
        timeoutSeconds = config.number("repl-timeout", 60, 1, Integer.MAX_VALUE);
        pingSeconds = config.number("repl-ping-replica-period", 10, 1, Integer.MAX_VALUE);
        backlogBytes = config.memory("repl-backlog-size", 1L << 20, 1, Long.MAX_VALUE);
        priority = config.number("replica-priority", 100, 0, Integer.MAX_VALUE);
        announced = config.bool("replica-announced", true);
        announcedHost = config.declare(
                "replica-announce-ip", "", Format.of(text -> text.isEmpty() ? text : host(text), text -> text));
        announcedPort = config.number("replica-announce-port", 0, 0, 65535);
        serveStale = config.bool("replica-serve-stale-data", true);
        minFollowers = config.number("min-replicas-to-write", 0, 0, Integer.MAX_VALUE);
        maxLagSeconds = config.number("min-replicas-max-lag", 10, 0, Integer.MAX_VALUE);
        stopSeconds = config.number("shutdown-timeout", 10, 0, Integer.MAX_VALUE);
    }

    private static List<String> parsePrimary(String text) {
        List<String> words = Formats.WORDS.parse(text);
        if (words.isEmpty() || String.join(" ", words).equalsIgnoreCase("no one")) {
            return List.of();
        }
        if (words.size() != 2) {
            throw CommandException.error("takes a host and a port");
        }
        return List.of(
                host(words.get(0)), Formats.number(0, 65535).parse(words.get(1)).toString());
    }

    /** A host goes into INFO and config files, so it may hold nothing that separates fields there. */
    static String host(String text) {
        if (!HOST.matcher(text).matches()) {
            throw CommandException.error("Invalid host name or address");
        }
        return text;
    }

    void readSecret() throws IOException {
        String file = core.linkSecretFile().get();
        secret = file.isEmpty() ? null : LinkSecret.read(core.resolve(file));
    }

    @Nullable
    LinkSecret secret() {
        return secret;
    }

    Socket secure(Socket plain) throws IOException {
        return tls.forReplication() ? tls.secure(plain) : plain;
    }

    /** Where others can replicate from this node. */
    int ownPort() {
        if (announcedPort.get() != 0) {
            return announcedPort.get().intValue();
        }
        return tls.forReplication() && tls.port() != 0
                ? tls.port()
                : core.port().get().intValue();
    }

    long timeoutMs() {
        return timeoutSeconds.get() * 1000;
    }
}
