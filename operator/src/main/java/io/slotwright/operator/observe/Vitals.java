package io.slotwright.operator.observe;

import io.slotwright.operator.link.Address;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What INFO says of a node's role and data.
 *
 * @param upstream whom it follows; null for a primary, and for a node that awaits its role
 * @param linkDownSeconds how long its link to the upstream has been down; negative if it is up or never was
 * @param maxBytes its maxmemory; zero for no limit
 */
public record Vitals(
        boolean primary,
        @Nullable Address upstream,
        boolean linkUp,
        long linkDownSeconds,
        long offset,
        long keys,
        long usedBytes,
        long maxBytes) {

    public static Vitals parse(Map<String, String> info) {
        boolean primary = "master".equals(info.get("role"));
        String host = info.getOrDefault("master_host", "");
        int port = (int) number(info, "master_port", 0);
        long keys = info.entrySet().stream()
                .filter(field -> field.getKey().matches("db\\d+"))
                .mapToLong(field -> Long.parseLong(field.getValue().split("[=,]", 3)[1]))
                .sum();
        return new Vitals(
                primary,
                primary || host.isEmpty() || port == 0 ? null : new Address(host, port),
                "up".equals(info.get("master_link_status")),
                number(info, "master_link_down_since_seconds", -1),
                number(info, "slave_repl_offset", number(info, "master_repl_offset", 0)),
                keys,
                number(info, "used_memory", 0),
                number(info, "maxmemory", 0));
    }

    /** Whether it has any history. A follower that never synced reports offset 0 or 1. */
    public boolean holdsData() {
        return keys > 0 || offset > 1;
    }

    private static long number(Map<String, String> info, String name, long absent) {
        String value = info.get(name);
        return value == null ? absent : Long.parseLong(value);
    }
}
