package io.slotwright.node.bus;

import io.netty.channel.EventLoopGroup;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.LinkSecret;
import io.slotwright.node.base.Log;
import io.slotwright.node.cluster.ClusterCore;
import io.slotwright.node.cluster.Duty;
import io.slotwright.node.cluster.SlotSet;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.engine.StopRequest;
import io.slotwright.node.net.Dialer;
import io.slotwright.node.net.Network;
import io.slotwright.node.pubsub.Channels;
import io.slotwright.node.tls.Tls;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Makes a server a node of a cluster if cluster-enabled says so. Its commands exist either way, as in Redis. */
public final class ClusterMode implements Feature {
    private static final long INVITATION_INTERVAL_MS = 100;
    private static final long POLL_NANOS = 5_000_000;

    /** After a handover, so that clients learn the new primary from a redirect and not from a broken connection. */
    private static final Duration REDIRECTING = Duration.ofMillis(500);

    private final Engine engine;
    private final Network network;
    private final Tls tls;
    private final Channels channels;
    private final BusOptions options;
    private @Nullable EventLoopGroup thread;
    private volatile @Nullable Bus bus;
    private volatile boolean leaving;

    public ClusterMode(Engine engine, Network network, Tls tls, Channels channels) {
        this.tls = tls;
        this.engine = engine;
        this.network = network;
        this.channels = channels;
        options = new BusOptions(engine, tls);
        ClusterCommands commands = new ClusterCommands(engine, this::bus);
        commands.register();
        new ClusterChanges(commands).register();
        new ClusterReports(commands, options).register();
        if (engine.isClustered()) {
            options.onChange(this::reconfigure);
        }
    }

    /** A node that is leaving must not be handed a shard. */
    private void reconfigure() {
        bus().feed((core, nowMs) ->
                core.configure(leaving ? options.settings().withNoFailover() : options.settings(), nowMs));
    }

    private Bus bus() {
        Bus running = bus;
        if (running == null) {
            throw engine.isClustered()
                    ? CommandException.loading()
                    : CommandException.error("This instance has cluster support disabled");
        }
        return running;
    }

    @Override
    public void open() throws IOException {
        if (!engine.isClustered()) {
            return;
        }
        int port = options.busPort();
        String secretFile = engine.options().linkSecretFile().get();
        LinkGuard guard = new LinkGuard(
                tls,
                secretFile.isEmpty() ? null : LinkSecret.read(engine.options().resolve(secretFile)));
        thread = network.transport().newGroup(1, "bus");
        NodesFile file = new NodesFile(engine.options().resolve(options.file.get()), options.usesTls());
        Bus opened;
        try {
            opened = new Bus(engine, options, file, new Dialer(network.transport(), thread.next()), guard, channels);
        } catch (IOException e) {
            file.close();
            throw e;
        }
        bus = opened;
        engine.hooks().setRouter(opened.router());
        network.listen(port, thread, opened.sockets()::accept);
        Log.notice("This is cluster node " + opened.read(ClusterCore::myId) + ", with its bus on port " + port);
        // Gossip starts before the data is loaded, or a long load would look like a failure.
        opened.feed(ClusterCore::tick);
    }

    @Override
    public void start() {
        if (engine.isClustered()) {
            Bus running = bus();
            SlotSet occupied = running.data().loaded();
            running.feed((core, nowMs) -> core.loaded(occupied, nowMs));
            running.data().start();
            // No client, and above all no follower, is served before replication knows its duty.
            var unused = running.settled().exceptionally(logged -> false).join();
        }
    }

    @Override
    public @Nullable String notReadyReason() {
        Bus running = bus;
        if (running == null) {
            return null;
        }
        if (leaving) {
            return "shutting down";
        }
        if (running.read(ClusterCore::isAwaitingFollowers)) {
            return "restarted as a primary, and waiting to hear what its followers hold";
        }
        // A blank replacement must not count as a copy of its shard. Replication speaks for followers.
        boolean idle = running.read(core -> core.duty() instanceof Duty.Lead && !core.ownsSlots());
        return idle ? "it has no slots and follows no primary" : null;
    }

    @Override
    public void prepareStop(StopRequest request) {
        Bus running = bus;
        if (running == null || request.now()) {
            return;
        }
        leaving = true;
        reconfigure();
        if (!running.apply(ClusterCore::inviteSuccessor)) {
            return;
        }
        Log.notice("Handing over to a follower before shutting down");
        if (awaitSuccessor(running)) {
            long untilNanos = System.nanoTime() + REDIRECTING.toNanos();
            while (System.nanoTime() - untilNanos < 0) {
                LockSupport.parkNanos(POLL_NANOS);
            }
        } else {
            Log.warning("No follower took over");
        }
    }

    private boolean awaitSuccessor(Bus running) {
        long startMs = System.currentTimeMillis();
        long invitedMs = startMs;
        while (running.read(ClusterCore::ownsSlots)) {
            LockSupport.parkNanos(POLL_NANOS);
            long nowMs = System.currentTimeMillis();
            if (!leaving || nowMs - startMs > options.handoverMs()) {
                return false;
            }
            if (nowMs - invitedMs >= INVITATION_INTERVAL_MS) {
                invitedMs = nowMs;
                if (!running.apply(ClusterCore::inviteSuccessor)) {
                    return !running.read(ClusterCore::ownsSlots);
                }
            }
        }
        return true;
    }

    @Override
    public void cancelStop() {
        if (leaving) {
            leaving = false;
            reconfigure();
        }
    }

    @Override
    public void stop() {
        Bus running = bus;
        if (running != null) {
            running.stop();
        }
        if (thread != null) {
            network.shutDown(thread);
        }
    }
}
