package io.slotwright.node.replication;

import io.slotwright.node.effect.Journal;
import io.slotwright.node.effect.Lineage;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Info;
import java.util.List;

/** INFO's section on replication, in Redis's words. */
record ReplicationInfo(Engine engine, Journal journal, ReplicationOptions options, Followers followers, Role role) {
    void register() {
        engine.info().add("Replication", fields -> {
            long nowMs = System.currentTimeMillis();
            boolean following = engine.isFollower();
            fields.put("role", following ? "slave" : "master");
            if (following) {
                describePrimary(fields, nowMs);
            }
            describeFollowers(fields, nowMs);
            String handOver = following ? "failover-in-progress" : "waiting-for-sync";
            fields.put("master_failover_state", role.isHandingOver() ? handOver : "no-failover");
            describeStream(fields);
        });
        engine.info().add("Memory", fields -> {
            long backlog = journal.stream().end() - journal.stream().start();
            long unsent =
                    followers.stream().mapToLong(Follower::unsentBytes).max().orElse(0);
            fields.put("mem_replication_backlog", backlog);
            fields.put("mem_total_replication_buffers", Math.max(backlog, unsent));
            fields.put("mem_clients_slaves", Math.max(0, unsent - backlog));
        });
    }

    private void describePrimary(Info.Fields fields, long nowMs) {
        Upstream upstream = role.upstream();
        Upstream.State state = upstream == null ? Upstream.State.CONNECT : upstream.state();
        boolean up = state == Upstream.State.CONNECTED;
        if (upstream == null) {
            fields.put("awaiting_role", true);
        }
        fields.put("master_host", upstream == null ? "" : upstream.primary.host());
        fields.put("master_port", upstream == null ? 0 : upstream.primary.port());
        fields.put("master_link_status", up ? "up" : "down");
        fields.put(
                "master_last_io_seconds_ago",
                up && upstream != null ? Math.max(0, nowMs - upstream.heardMs()) / 1000 : -1);
        fields.put("master_sync_in_progress", state == Upstream.State.SYNC);
        fields.put("slave_read_repl_offset", journal.offset());
        fields.put("slave_repl_offset", journal.offset());
        if (!up) {
            long downMs = role.linkDownMs();
            fields.put("master_link_down_since_seconds", downMs == Long.MAX_VALUE ? -1 : downMs / 1000);
        }
        fields.put("slave_priority", options.priority.get());
        fields.put("slave_read_only", engine.options().followerReadOnly().get());
        fields.put("replica_announced", options.announced.get());
    }

    private void describeFollowers(Info.Fields fields, long nowMs) {
        List<Follower> listed = followers.listed();
        fields.put("connected_slaves", listed.size());
        if (options.minFollowers.get() > 0 && options.maxLagSeconds.get() > 0) {
            fields.put("min_slaves_good_slaves", followers.countGood());
        }
        for (int i = 0; i < listed.size(); i++) {
            Follower follower = listed.get(i);
            String state = switch (follower.state()) {
                case AWAITING_CUT -> "wait_bgsave";
                case RECEIVING_SNAPSHOT, AWAITING_ACK -> "send_bulk";
                case ONLINE -> "online";
            };
            fields.put(
                    "slave" + i,
                    "ip=" + follower.host() + ",port=" + follower.port() + ",state=" + state + ",offset="
                            + Math.max(0, follower.acknowledged()) + ",lag=" + follower.silentMs(nowMs) / 1000);
        }
    }

    private void describeStream(Info.Fields fields) {
        Lineage lineage = journal.lineage();
        long start = journal.stream().start();
        long end = journal.stream().end();
        fields.put("master_replid", lineage.id());
        fields.put("master_replid2", lineage.formerId());
        fields.put("master_repl_offset", end + lineage.shift());
        fields.put("second_repl_offset", lineage.formerEnd() < 0 ? -1 : lineage.formerEnd() + 1);
        fields.put("repl_backlog_active", journal.isActive());
        fields.put("repl_backlog_size", options.backlogBytes.get());
        fields.put("repl_backlog_first_byte_offset", journal.isActive() ? start + lineage.shift() + 1 : 0);
        fields.put("repl_backlog_histlen", end - start);
    }
}
