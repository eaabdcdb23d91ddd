package io.slotwright.node.cluster;

import static java.util.Objects.requireNonNull;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Moves a spare follower to a primary that has lost all of its own. */
final class FollowerMigration {
    /** Lets a failover settle first: just after one, the new primary has no followers yet. */
    private static final long ORPHANED_FOR_MS = 5000;

    private static final long INTERVAL_MS = 500;

    private final ClusterState state;
    private final Roles roles;
    private long nextAtMs;

    FollowerMigration(ClusterState state, Roles roles) {
        this.state = state;
        this.roles = roles;
    }

    void tick() {
        if (state.nowMs < nextAtMs || state.myself.isPrimary() || !state.settings.allowFollowerMigration()) {
            return;
        }
        nextAtMs = state.nowMs + INTERVAL_MS;
        Map<NodeId, List<Peer>> healthy = state.everyone()
                .filter(node -> node.primaryId != null && !node.isFailing())
                .collect(Collectors.groupingBy(node -> requireNonNull(node.primaryId)));
        Peer orphan = findOrphan(healthy.keySet());
        if (orphan != null && state.clusterOk && isMyTurn(healthy.values())) {
            roles.follow(orphan, "it has no working follower, and my shard can spare me");
        }
    }

    private @Nullable Peer findOrphan(Set<NodeId> supplied) {
        Peer orphan = null;
        for (Peer peer : state.peers) {
            if (!peer.isVoter()
                    || peer.isFailing()
                    || !peer.has(NodeFlags.WANTS_FOLLOWER)
                    || supplied.contains(peer.id)) {
                peer.orphanedAtMs = 0;
            } else if (peer.orphanedAtMs == 0) {
                peer.orphanedAtMs = state.nowMs;
            } else if (orphan == null && state.nowMs - peer.orphanedAtMs > ORPHANED_FOR_MS) {
                orphan = peer;
            }
        }
        return orphan;
    }

    /** Every follower works out the same answer: the smallest id among those of the best-supplied shards. */
    private boolean isMyTurn(Collection<List<Peer>> shards) {
        int most = shards.stream().mapToInt(List::size).max().orElse(0);
        return most > state.settings.migrationBarrier()
                && shards.stream()
                        .filter(followers -> followers.size() == most)
                        .flatMap(List::stream)
                        .allMatch(follower -> state.myself.id.compareTo(follower.id) <= 0);
    }
}
