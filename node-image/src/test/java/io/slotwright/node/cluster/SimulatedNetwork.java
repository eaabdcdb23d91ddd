package io.slotwright.node.cluster;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;

/** TCP between simulated nodes: each connection keeps its order, but connections overtake each other, stall and break. */
final class SimulatedNetwork {
    private static final long RETRY_MS = 50;
    /** One in so many packets also goes through the codec; all of them would take most of the run's time. */
    private static final int ENCODE_EVERY = 64;

    /** One end of a connection, with what is on its way to it. A null message is the peer's close. */
    private static final class End {
        private record InFlight(long dueMs, Message message) {}

        final SimulatedNode node;
        final Link link;
        final Queue<InFlight> arriving = new ArrayDeque<>(1);
        End other;
        boolean closed;

        End(SimulatedNode node, Link link) {
            this.node = node;
            this.link = link;
        }
    }

    long packets;
    private long sampledPackets;
    private long sampledBytes;

    private final SimulatedCluster cluster;
    private final List<Map<Link, End>> ends = new ArrayList<>();

    SimulatedNetwork(SimulatedCluster cluster) {
        this.cluster = cluster;
    }

    private Map<Link, End> endsOf(SimulatedNode node) {
        while (ends.size() <= node.index) {
            ends.add(new LinkedHashMap<>());
        }
        return ends.get(node.index);
    }

    void resetCounters() {
        packets = 0;
        sampledPackets = 0;
        sampledBytes = 0;
    }

    long meanPacketBytes() {
        return sampledBytes / sampledPackets;
    }

    void perform(SimulatedNode node, Effects.LinkAction action) {
        switch (action) {
            case Effects.Dial dial -> {
                End end = new End(node, dial.link());
                endsOf(node).put(dial.link(), end);
                cluster.time.after(cluster.weather.delayMs(), () -> connect(end, dial.host()));
            }
            case Effects.Send send -> {
                cluster.invariants.sent(node, send);
                send(endsOf(node).get(send.link()), send.message());
            }
            case Effects.Close close -> close(endsOf(node).get(close.link()));
        }
    }

    private void connect(End end, String host) {
        SimulatedNode node = end.node;
        SimulatedNode target = cluster.at(host);
        if (end.closed) {
            return;
        }
        if (!node.isRunning()
                || (target != null
                        && target.isUp()
                        && !(target.isRunning() && cluster.weather.connects(node.index, target.index)))) {
            cluster.time.after(4 * RETRY_MS, () -> connect(end, host));
            return;
        }
        if (target == null || !target.isUp()) {
            close(end);
            node.core.closed(end.link, node.clockMs());
        } else {
            end.other = new End(target, target.core.accepted(node.ip, target.ip, target.clockMs()));
            end.other.other = end;
            endsOf(target).put(end.other.link, end.other);
            node.core.connected(end.link, target.ip, node.clockMs());
        }
        node.flush();
    }

    private void send(End from, Message message) {
        if (from == null || from.other == null) {
            return;
        }
        if (cluster.weather.resets()) {
            from.arriving.clear();
            from.other.arriving.clear();
            enqueue(from, null);
            enqueue(from.other, null);
        } else {
            enqueue(from.other, ++packets % ENCODE_EVERY == 0 ? throughCodec(message) : message);
        }
    }

    private Message throughCodec(Message message) {
        ByteBuffer packet = PacketCodec.encode(message);
        sampledPackets++;
        sampledBytes += packet.remaining();
        try {
            return PacketCodec.decode(packet);
        } catch (MalformedPacketException e) {
            throw new AssertionError("the core sent a malformed packet", e);
        }
    }

    private void enqueue(End to, Message message) {
        long delayMs = cluster.weather.delayMs();
        to.arriving.add(new End.InFlight(cluster.time.nowMs() + delayMs, message));
        if (to.arriving.size() == 1) {
            cluster.time.after(delayMs, () -> deliver(to));
        }
    }

    private void deliver(End to) {
        SimulatedNode node = to.node;
        while (!to.closed && !to.arriving.isEmpty()) {
            long waitMs = to.arriving.element().dueMs() - cluster.time.nowMs();
            if (waitMs > 0 || !node.isRunning() || !cluster.weather.passes(to.other.node.index, node.index)) {
                cluster.time.after(waitMs > 0 ? waitMs : RETRY_MS, () -> deliver(to));
                return;
            }
            Message message = to.arriving.remove().message();
            if (message == null) {
                close(to);
                node.core.closed(to.link, node.clockMs());
            } else {
                node.core.receive(to.link, message, node.clockMs());
            }
            node.flush();
        }
    }

    private void close(End end) {
        if (end != null && !end.closed) {
            end.closed = true;
            endsOf(end.node).remove(end.link);
            if (end.other != null && !end.other.closed) {
                enqueue(end.other, null);
            }
        }
    }

    void dropConnectionsOf(SimulatedNode node) {
        List.copyOf(endsOf(node).values()).forEach(this::close);
    }
}
