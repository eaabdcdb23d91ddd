package io.slotwright.node.monitoring;

import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Version;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The fields of INFO and CLUSTER INFO as metrics, under the names that redis_exporter's dashboards expect. */
final class InfoMetrics {
    /** Each line is a field, its metric after "redis_" ("=" if the same), and the help text. */
    private static final String TABLE = """
            uptime_in_seconds = Time since the start.
            connected_clients = Open client connections.
            blocked_clients = Clients that wait in a blocking command.
            tracking_clients = Clients with client-side caching on.
            maxclients max_clients The limit on connections.
            used_memory memory_used_bytes Memory that counts against maxmemory.
            used_memory_rss memory_used_rss_bytes Resident memory of the process.
            used_memory_peak memory_used_peak_bytes The most memory that was in use.
            maxmemory memory_max_bytes The maxmemory option; 0 is no limit.
            used_cpu_sys cpu_sys_seconds_total Processor time in the kernel.
            used_cpu_user cpu_user_seconds_total Processor time outside the kernel.
            total_connections_received connections_received_total Connections accepted.
            rejected_connections rejected_connections_total Connections turned away.
            total_commands_processed commands_processed_total Commands run.
            total_net_input_bytes net_input_bytes_total Bytes read from clients.
            total_net_output_bytes net_output_bytes_total Bytes sent to clients.
            expired_keys expired_keys_total Keys removed because their time was up.
            evicted_keys evicted_keys_total Keys removed to stay under maxmemory.
            keyspace_hits keyspace_hits_total Reads that found their key.
            keyspace_misses keyspace_misses_total Reads that did not find their key.
            pubsub_channels = Channels with a subscriber.
            pubsub_patterns = Patterns with a subscriber.
            acl_access_denied_auth acl_access_denied_auth_total Failed attempts to authenticate.
            acl_access_denied_cmd acl_access_denied_cmd_total Commands that an ACL refused.
            acl_access_denied_key acl_access_denied_key_total Commands that an ACL refused for a key.
            acl_access_denied_channel acl_access_denied_channel_total Commands that an ACL refused for a channel.
            loading loading_dump_file Whether the dataset is being loaded.
            rdb_changes_since_last_save = Changes that no snapshot holds.
            rdb_bgsave_in_progress = Whether a snapshot is being written.
            rdb_last_save_time rdb_last_save_timestamp_seconds When the last snapshot was written.
            rdb_last_bgsave_status = Whether the last snapshot succeeded.
            aof_enabled = Whether the append-only file is on.
            aof_rewrite_in_progress = Whether the append-only file is being rewritten.
            aof_last_write_status = Whether the last write to the append-only file succeeded.
            aof_last_bgrewrite_status = Whether the last rewrite succeeded.
            aof_current_size aof_current_size_bytes The size of the append-only file.
            connected_slaves = Followers with a link to this node.
            master_link_status master_link_up Whether a follower's link to its primary is up.
            master_last_io_seconds_ago = Time since a follower heard from its primary.
            master_sync_in_progress = Whether a follower is in a full sync.
            master_repl_offset = Bytes of the replication stream so far.
            sync_full replica_resyncs_full Full syncs served.
            sync_partial_ok replica_partial_resync_accepted Partial syncs served.
            sync_partial_err replica_partial_resync_denied Partial syncs refused.
            cluster_enabled = Whether this is a cluster node.
            cluster_state = Whether this node sees the cluster as up.
            cluster_slots_assigned = Slots with an owner.
            cluster_slots_ok = Slots whose owner answers.
            cluster_slots_pfail = Slots whose owner this node cannot reach.
            cluster_slots_fail = Slots whose owner the cluster holds for failed.
            cluster_known_nodes = Nodes that this one knows, itself included.
            cluster_size = Primaries that own slots.
            cluster_current_epoch = The highest epoch that this node has seen.
            sentinel_masters = Primaries that this sentinel watches.
            """;

    private static final List<String[]> ROWS =
            TABLE.lines().map(line -> line.split(" ", 3)).toList();

    private InfoMetrics() {}

    /** A field that this node lacks gives no metric. */
    static void add(Map<String, String> info, Samples samples) {
        for (String[] row : ROWS) {
            String value = info.get(row[0]);
            if (value != null) {
                samples.add("redis_" + (row[1].equals("=") ? row[0] : row[1]), row[2], number(value));
            }
        }
        samples.addInfo(
                "redis_instance",
                "What this node is.",
                "role",
                info.getOrDefault("role", ""),
                "redis_mode",
                info.getOrDefault("redis_mode", ""),
                "redis_version",
                Version.REDIS,
                "slotwright_version",
                Version.OURS);
        info.forEach((field, value) -> {
            if (field.matches("db\\d+")) {
                addDatabase(field, parts(value), samples);
            } else if (field.matches("slave\\d+")) {
                addFollower(parts(value), number(info.get("master_repl_offset")), samples);
            } else if (field.equals("tls_certificate_expires_at")) {
                samples.add(
                        "slotwright_tls_certificate_expiry_timestamp_seconds",
                        "When the certificate in use expires.",
                        number(value));
            }
        });
    }

    private static void addDatabase(String name, Map<String, String> parts, Samples samples) {
        samples.add("redis_db_keys", "Keys in a database.", number(parts.get("keys")), "db", name);
        samples.add("redis_db_keys_expiring", "Keys with an expiry time.", number(parts.get("expires")), "db", name);
    }

    private static void addFollower(Map<String, String> parts, double offset, Samples samples) {
        String[] labels = {"slave_ip", parts.getOrDefault("ip", ""), "slave_port", parts.getOrDefault("port", "")};
        samples.add(
                "redis_connected_slave_lag_bytes",
                "Bytes that a follower has not acknowledged.",
                Math.max(0, offset - number(parts.get("offset"))),
                labels);
        samples.add(
                "redis_connected_slave_lag_seconds",
                "Time since a follower's last acknowledgement.",
                number(parts.get("lag")),
                labels);
    }

    private static Map<String, String> parts(String value) {
        return Stream.of(value.split(","))
                .map(part -> part.split("=", 2))
                .filter(pair -> pair.length == 2)
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1], (first, second) -> second));
    }

    private static double number(@Nullable String text) {
        return switch (text) {
            case null -> Double.NaN;
            case "ok", "up" -> 1;
            case "err", "down", "fail" -> 0;
            default -> Doubles.parseOrNaN(Slice.of(text));
        };
    }
}
