package io.slotwright.node.watch;

import static java.util.Objects.requireNonNull;

import io.netty.channel.EventLoopGroup;
import io.slotwright.node.base.Log;
import io.slotwright.node.config.ConfigException;
import io.slotwright.node.config.Directive;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.net.Dialer;
import io.slotwright.node.net.Network;
import io.slotwright.node.pubsub.Channels;
import io.slotwright.node.tls.Tls;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Makes a server a sentinel. */
public final class SentinelMode implements Feature {
    private final Engine engine;
    private final Network network;
    private final Tls tls;
    private final Channels channels;
    private final List<Directive> directives;
    private @Nullable EventLoopGroup thread;
    private volatile @Nullable Watcher watcher;

    public SentinelMode(Engine engine, Network network, Tls tls, Channels channels) {
        this.engine = engine;
        this.network = network;
        this.tls = tls;
        this.channels = channels;
        if (engine.config().file() == null) {
            throw new ConfigException(
                    "a sentinel needs a config file to keep its state in: slotwright-node FILE.conf --sentinel");
        }
        directives = engine.config().directives("sentinel");
        new SentinelCommands(engine, () -> requireNonNull(watcher)).register();
        engine.info()
                .add(
                        "Sentinel",
                        fields -> Optional.ofNullable(watcher)
                                .ifPresent(running -> running.info().forEach(fields::put)));
    }

    @Override
    public void start() throws IOException {
        thread = network.transport().newGroup(1, "sentinel");
        Watcher started =
                new Watcher(engine, directives, new Dialer(network.transport(), thread.next()), tls, channels);
        watcher = started;
        Log.notice("This is sentinel " + engine.runId());
        started.start();
    }

    @Override
    public void stop() {
        if (thread != null) {
            network.shutDown(thread);
        }
    }
}
