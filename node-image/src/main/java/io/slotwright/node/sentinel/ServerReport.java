package io.slotwright.node.sentinel;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a server's INFO says.
 *
 * @param linkDownMs 0 while the link to its primary is up; negative if it never was
 * @param awaitingRole a Slotwright node that has started and has not been told whether it leads
 */
record ServerReport(
        String runId,
        boolean leads,
        @Nullable Address primary,
        boolean linkUp,
        long linkDownMs,
        long priority,
        long offset,
        boolean announced,
        boolean awaitingRole,
        List<Address> followers) {
    private static final int DEFAULT_PRIORITY = 100;
    private static final Pattern FOLLOWER_KEY = Pattern.compile("slave\\d+");
    private static final Pattern FOLLOWER = Pattern.compile("ip=([^,]*),port=(\\d+)");

    /** What is assumed of a server before its first INFO. */
    static ServerReport assumed(boolean leads) {
        return new ServerReport("", leads, null, false, 0, DEFAULT_PRIORITY, 0, true, false, List.of());
    }

    static ServerReport parse(String info) {
        Map<String, String> fields = new HashMap<>();
        List<Address> followers = new ArrayList<>();
        info.lines().filter(line -> line.indexOf(':') > 0).forEach(line -> {
            String key = line.substring(0, line.indexOf(':'));
            String value = line.substring(key.length() + 1);
            fields.put(key, value);
            Matcher follower = FOLLOWER.matcher(value);
            if (FOLLOWER_KEY.matcher(key).matches() && follower.lookingAt()) {
                Optional.ofNullable(Address.parse(follower.group(1), follower.group(2)))
                        .ifPresent(followers::add);
            }
        });
        return new ServerReport(
                fields.getOrDefault("run_id", ""),
                "master".equals(fields.get("role")),
                Address.parse(fields.get("master_host"), fields.get("master_port")),
                "up".equals(fields.get("master_link_status")),
                1000 * Numbers.parse(fields.get("master_link_down_since_seconds"), 0),
                Numbers.parse(fields.get("slave_priority"), DEFAULT_PRIORITY),
                Numbers.parse(fields.get("slave_repl_offset"), 0),
                !"0".equals(fields.get("replica_announced")),
                "1".equals(fields.get("awaiting_role")),
                followers);
    }

    /** Promoting such a follower would erase a primary that later returns with its data. */
    boolean holdsNothing() {
        return awaitingRole || (linkDownMs < 0 && offset <= 1);
    }

    String role() {
        return leads ? "master" : "slave";
    }
}
