package io.slotwright.node.bus;

import io.netty.buffer.Unpooled;
import io.netty.channel.Channel;
import io.netty.channel.ChannelOutboundBuffer;
import io.slotwright.node.base.Log;
import io.slotwright.node.cluster.Effects;
import io.slotwright.node.cluster.Link;
import io.slotwright.node.cluster.Message;
import io.slotwright.node.cluster.NodeId;
import io.slotwright.node.cluster.PacketCodec;
import io.slotwright.node.net.Dialer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Maps the core's links to connections. It lives on the bus thread, but any thread may list the links. */
final class Sockets {
    /** One line of CLUSTER LINKS. */
    record Description(boolean inbound, NodeId node, long createdAtMs, long unsentBytes) {}

    /** A connection that no member has spoken on by then is dropped; a node that is still joining dials again. */
    private static final long MIN_STRANGER_MS = 30_000;

    private static final long COMPLAINT_INTERVAL_MS = 10_000;

    private final Bus bus;
    private final BusOptions options;
    private final Dialer dialer;
    private final LinkGuard guard;
    private final Traffic traffic = new Traffic();
    private final Map<Link, Channel> channels = new ConcurrentHashMap<>();
    private long complainedAtMs;

    Sockets(Bus bus, BusOptions options, Dialer dialer, LinkGuard guard) {
        this.bus = bus;
        this.options = options;
        this.dialer = dialer;
        this.guard = guard;
    }

    Traffic traffic() {
        return traffic;
    }

    void accept(Channel channel) {
        PacketReader reader = new PacketReader(bus, this, null);
        guard.install(channel, true);
        channel.pipeline().addLast(reader);
        Future<?> limit = channel.eventLoop()
                .schedule(
                        () -> {
                            if (!reader.leadsToMember()) {
                                var unused = channel.close();
                            }
                        },
                        Math.max(MIN_STRANGER_MS, 2 * options.nodeTimeoutMs.get()),
                        TimeUnit.MILLISECONDS);
        channel.closeFuture().addListener(closed -> limit.cancel(false));
    }

    void dial(Effects.Dial dial) {
        register(
                dial.link(),
                dialer.dial(
                        dial.host(), dial.port(), options.nodeTimeoutMs.get().intValue(), channel -> {
                            guard.install(channel, false);
                            channel.pipeline().addLast(new PacketReader(bus, this, dial.link()));
                        }));
    }

    void register(Link link, Channel channel) {
        channels.put(link, channel);
        channel.closeFuture().addListener(closed -> {
            channels.remove(link);
            bus.feed((core, nowMs) -> core.closed(link, nowMs));
        });
    }

    void close(Link link) {
        Channel channel = channels.get(link);
        if (channel != null) {
            var unused = channel.close();
        }
    }

    void send(List<Effects.Send> sends) {
        Set<Channel> written = new HashSet<>();
        // A broadcast is one message for many links, and is encoded once.
        IdentityHashMap<Message, ByteBuffer> packets = new IdentityHashMap<>();
        for (Effects.Send send : sends) {
            Channel channel = channels.get(send.link());
            if (channel != null && hasRoom(channel)) {
                traffic.sent(send.message().type());
                var unused = channel.write(
                        Unpooled.wrappedBuffer(packets.computeIfAbsent(send.message(), PacketCodec::encode)),
                        channel.voidPromise());
                written.add(channel);
            }
        }
        written.forEach(Channel::flush);
    }

    private boolean hasRoom(Channel channel) {
        if (unsentBytes(channel) <= options.sendLimitBytes()) {
            return true;
        }
        traffic.overflowed();
        complain("Closing the bus link with " + Dialer.ip(channel.remoteAddress())
                + ": it is over cluster-link-sendbuf-limit");
        var unused = channel.close();
        return false;
    }

    private static long unsentBytes(Channel channel) {
        ChannelOutboundBuffer buffer = channel.unsafe().outboundBuffer();
        return buffer == null ? 0 : buffer.totalPendingWriteBytes();
    }

    /** A peer that is refused dials again twice a second, so most complaints are only verbose. */
    void complain(String text) {
        long nowMs = System.currentTimeMillis();
        if (Math.abs(nowMs - complainedAtMs) < COMPLAINT_INTERVAL_MS) {
            Log.verbose(text);
        } else {
            complainedAtMs = nowMs;
            Log.warning(text);
        }
    }

    List<Description> describe() {
        return bus.read(core -> {
            List<Description> links = new ArrayList<>();
            channels.forEach((link, channel) -> {
                NodeId node = link.node();
                if (node != null) {
                    links.add(new Description(link.inbound(), node, link.createdAtMs(), unsentBytes(channel)));
                }
            });
            return links;
        });
    }
}
