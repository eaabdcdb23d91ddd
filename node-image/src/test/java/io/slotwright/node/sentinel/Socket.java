package io.slotwright.node.sentinel;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;

/** A simulated TCP connection from a sentinel: ordered in each direction, held up by partitions and pauses. */
final class Socket {
    private static final long RETRY_MS = 100;

    private final SimulatedSentinel client;
    private final Machine server;
    private final Connection connection;
    private final World world;
    private final Queue<Runnable> requests = new ArrayDeque<>();
    private final Queue<Runnable> replies = new ArrayDeque<>();
    boolean subscribed;
    private boolean closed;

    Socket(SimulatedSentinel client, Machine server, Connection connection) {
        this.client = client;
        this.server = server;
        this.connection = connection;
        this.world = client.world;
        client.sockets.add(this);
        server.sockets.add(this);
        if (server.up) {
            carry(
                    requests,
                    client,
                    server,
                    () -> carry(
                            replies,
                            server,
                            client,
                            () -> client.step(
                                    core -> core.connected(connection, client.address.host(), client.clockMs()))));
        } else {
            close();
        }
    }

    void request(List<String> command) {
        if (world.weather.resets()) {
            close();
        } else {
            carry(requests, client, server, () -> reply(server.execute(this, command)));
        }
    }

    void reply(Reply reply) {
        carry(replies, server, client, () -> client.step(core -> core.receive(connection, reply, client.clockMs())));
    }

    private void carry(Queue<Runnable> lane, Machine from, Machine to, Runnable delivery) {
        lane.add(delivery);
        if (lane.size() == 1) {
            world.time.after(world.weather.delayMs(), () -> drain(lane, from, to));
        }
    }

    private void drain(Queue<Runnable> lane, Machine from, Machine to) {
        while (!closed && !lane.isEmpty()) {
            if (!to.isRunning() || !world.weather.passes(from.index, to.index)) {
                world.time.after(RETRY_MS, () -> drain(lane, from, to));
                return;
            }
            lane.remove().run();
        }
    }

    void close() {
        if (!closed) {
            closed = true;
            client.sockets.remove(this);
            server.sockets.remove(this);
            SentinelCore owner = client.core;
            world.time.after(1, () -> {
                if (client.up && client.core == owner) {
                    client.forget(connection);
                }
            });
        }
    }
}
