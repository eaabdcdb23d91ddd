package io.slotwright.node.monitoring;

import io.netty.channel.Channel;
import io.netty.channel.EventLoopGroup;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.net.Network;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.SequencedSet;
import org.jspecify.annotations.Nullable;

/** Listens on health-port with a thread of its own, so that a slow command does not look like a dead process. */
public final class HealthPort implements Feature {
    private static final int MAX_CONNECTIONS = 64;

    private final Engine engine;
    private final Network network;
    private final Setting<Long> port;
    /** Oldest first. Only the port's thread touches it. */
    private final SequencedSet<Channel> connections = new LinkedHashSet<>();

    private @Nullable EventLoopGroup group;

    public HealthPort(Engine engine, Network network) {
        this.engine = engine;
        this.network = network;
        port = engine.config().number("health-port", 0, 0, 65535).fixed();
    }

    @Override
    public void open() throws IOException {
        if (port.get() != 0) {
            group = network.transport().newGroup(1, "health");
            network.listen(port.get().intValue(), group, this::accept);
        }
    }

    /** The oldest connection makes room, so that idle ones cannot shut a probe out. */
    private void accept(Channel channel) {
        if (connections.size() == MAX_CONNECTIONS) {
            var unused = connections.removeFirst().close();
        }
        connections.add(channel);
        channel.closeFuture().addListener(closed -> connections.remove(channel));
        HealthRequests.serve(engine, channel);
    }

    @Override
    public void stop() {
        if (group != null) {
            network.shutDown(group);
        }
    }
}
