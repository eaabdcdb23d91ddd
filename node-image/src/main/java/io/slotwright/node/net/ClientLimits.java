package io.slotwright.node.net;

import io.slotwright.node.base.Log;
import io.slotwright.node.config.Format;
import io.slotwright.node.config.Formats;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.Counter;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Transaction;
import java.util.List;
import java.util.Map;

/** What clients may take together: maxclients, maxmemory-clients and the idle timeout. Also their part of INFO. */
final class ClientLimits {
    private final Engine engine;
    private final Setting<Long> maxClients;
    private final Setting<Long> idleSeconds;
    private final Setting<String> maxMemory;
    private volatile long bufferedBytes;
    private volatile long largestInputBytes;
    private volatile long largestOutputBytes;

    ClientLimits(Engine engine) {
        this.engine = engine;
        maxClients = engine.config().number("maxclients", 10_000, 1, Integer.MAX_VALUE);
        idleSeconds = engine.config().number("timeout", 0, 0, Integer.MAX_VALUE);
        maxMemory =
                engine.config().declare("maxmemory-clients", "0", Format.of(ClientLimits::parseBudget, text -> text));
        engine.memory().count(() -> bufferedBytes);
        engine.info().add("Clients", fields -> {
            fields.put("maxclients", maxClients.get());
            fields.put("client_recent_max_input_buffer", largestInputBytes);
            fields.put("client_recent_max_output_buffer", largestOutputBytes);
        });
        engine.info().add("Memory", fields -> fields.put("mem_clients_normal", bufferedBytes));
    }

    private static String parseBudget(String text) {
        return text.matches("(100|\\d{1,2})%") ? text : Long.toString(Formats.parseMemory(text));
    }

    boolean isFull() {
        return engine.clients().count() >= maxClients.get();
    }

    void enforce(long nowMs) {
        long total = 0;
        long input = 0;
        long output = 0;
        for (Client client : engine.clients().all()) {
            if (client.connection() instanceof ClientConnection connection && !client.has(ClientFlag.FOLLOWER)) {
                total += memoryOf(client);
                input = Math.max(input, connection.inputBytes());
                output = Math.max(output, connection.outputBytes());
                connection.enforceOutputLimit();
                if (hasIdledOut(client, nowMs)) {
                    Log.verbose("Closing idle client " + client.id());
                    connection.close();
                }
            }
        }
        bufferedBytes = total;
        largestInputBytes = input;
        largestOutputBytes = output;
        evictLargest(total - budgetBytes());
    }

    private boolean hasIdledOut(Client client, long nowMs) {
        long limit = idleSeconds.get();
        return limit > 0
                && nowMs - client.lastActiveMs() > limit * 1000
                && client.suspension() == null
                && !client.has(ClientFlag.SUBSCRIBED)
                && !client.has(ClientFlag.MONITOR);
    }

    private long budgetBytes() {
        String text = maxMemory.get();
        long bytes = text.endsWith("%")
                ? engine.memory().configuredLimit() / 100 * Long.parseLong(text.replace("%", ""))
                : Long.parseLong(text);
        // Without a setting, the heap's size is still a bound.
        return bytes > 0 ? bytes : Runtime.getRuntime().maxMemory() / 2;
    }

    private void evictLargest(long excessBytes) {
        if (excessBytes <= 0) {
            return;
        }
        List<Map.Entry<Client, Long>> largestFirst = engine.clients().all().stream()
                .filter(client ->
                        client.isNormal() && !client.has(ClientFlag.FOLLOWER) && !client.has(ClientFlag.NO_EVICT))
                .map(client -> Map.entry(client, memoryOf(client)))
                .sorted(Map.Entry.<Client, Long>comparingByValue().reversed())
                .toList();
        long left = excessBytes;
        for (Map.Entry<Client, Long> use : largestFirst) {
            if (left > 0 && use.getValue() > 0) {
                Log.notice("Evicting client: " + ClientDescription.of(use.getKey()));
                use.getKey().connection().closeAndCount(Counter.EVICTED_CLIENTS);
                left -= use.getValue();
            }
        }
    }

    private static long memoryOf(Client client) {
        Transaction queued = client.transaction();
        return client.connection().inputBytes()
                + client.connection().outputBytes()
                + (queued == null ? 0 : queued.bytes());
    }
}
