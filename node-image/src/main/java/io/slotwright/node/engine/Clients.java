package io.slotwright.node.engine;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The connected clients. */
public final class Clients {
    private final Map<Long, Client> byId = new ConcurrentSkipListMap<>();
    private final AtomicLong lastId = new AtomicLong();
    private final AtomicInteger count = new AtomicInteger();

    /** Makes a client that CLIENT LIST shows and CLIENT KILL can close. */
    public Client connect(Client.Kind kind, Connection connection) {
        Client client = new Client(lastId.incrementAndGet(), kind, connection);
        byId.put(client.id(), client);
        count.incrementAndGet();
        return client;
    }

    /** Makes an unlisted client without a connection. */
    public Client internal(Client.Kind kind) {
        return new Client(lastId.incrementAndGet(), kind, null);
    }

    /** The connection is gone. Call it holding no lock of the store. */
    public void disconnected(Client client) {
        if (byId.remove(client.id()) != null) {
            count.decrementAndGet();
        }
        client.markClosed();
        Suspension waiting = client.suspension;
        if (waiting != null) {
            waiting.cancel();
        }
    }

    public @Nullable Client find(long id) {
        return byId.get(id);
    }

    public Collection<Client> all() {
        return byId.values();
    }

    public int count() {
        return count.get();
    }
}
