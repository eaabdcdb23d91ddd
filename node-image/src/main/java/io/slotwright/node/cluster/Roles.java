package io.slotwright.node.cluster;

import java.util.List;

/** Makes every change of role, for this node and in its view of the others. */
final class Roles {
    private final ClusterState state;
    private final Outbox outbox;
    /** The open moves of this follower's primary. They become its own if it is promoted, so no key is served twice. */
    private List<OpenMove> inheritedMoves = List.of();

    Roles(ClusterState state, Outbox outbox) {
        this.state = state;
        this.outbox = outbox;
    }

    void inherit(List<OpenMove> moves) {
        inheritedMoves = moves;
    }

    /** Makes this node a follower. */
    void follow(Peer primary, String reason) {
        Peer myself = state.myself;
        boolean sameShard = myself.sharesShardWith(primary);
        state.note("Now following " + primary + ": " + reason);
        if (!sameShard || myself.isPrimary()) {
            state.syncedAtMs = 0;
        }
        if (!sameShard) {
            state.holdsForeignData = true;
            inheritedMoves = List.of();
        }
        state.slots.closeMoves(move -> true);
        markFollower(myself, primary.id);
        outbox.announce();
    }

    /** Makes this follower the primary of its shard's slots. */
    void succeed(Peer formerPrimary, long configEpoch, String reason) {
        Peer myself = state.myself;
        state.note("Now the primary in place of " + formerPrimary + ", with epoch " + configEpoch + ": " + reason);
        SlotSet slots = state.slots.claimedBy(formerPrimary);
        markPrimary(myself);
        myself.configEpoch = configEpoch;
        slots.forEach(slot -> state.slots.assign(slot, myself));
        for (OpenMove move : inheritedMoves) {
            Peer other = state.find(move.other());
            if (other != null && other != myself && move.importing() != slots.contains(move.slot())) {
                state.slots.open(new OpenMove(move.slot(), move.importing(), state.primaryOrSelf(other).id));
            }
        }
        inheritedMoves = List.of();
        state.holdsForeignData = false;
        outbox.announce();
    }

    void markPrimary(Peer node) {
        if (!node.isPrimary()) {
            node.set(NodeFlags.WANTS_FOLLOWER, node.has(NodeFlags.FOLLOWER));
            node.set(NodeFlags.FOLLOWER, false);
            node.set(NodeFlags.PRIMARY, true);
            node.primaryId = null;
            roleChanged(node);
        }
    }

    void markFollower(Peer node, NodeId primaryId) {
        if (!primaryId.equals(node.primaryId)) {
            state.slots.unassignAll(node);
            node.set(NodeFlags.PRIMARY | NodeFlags.WANTS_FOLLOWER, false);
            node.set(NodeFlags.FOLLOWER, true);
            node.primaryId = primaryId;
            roleChanged(node);
        }
        Peer primary = state.find(primaryId);
        if (primary != null) {
            primary.set(NodeFlags.WANTS_FOLLOWER, true);
            setShard(node, primary.shardId);
        }
    }

    private void roleChanged(Peer node) {
        if (node == state.myself) {
            state.slots.rerouteAll();
        }
        state.changed();
    }

    /** Puts a node, and the followers that it has, into a shard. */
    void setShard(Peer node, NodeId shardId) {
        if (!shardId.equals(node.shardId)) {
            node.shardId = shardId;
            state.followersOf(node).forEach(follower -> follower.shardId = shardId);
            state.changed();
        }
    }

    /** A follower of a follower would never be elected, so it moves up to the real primary. */
    void maybeSkipLevel() {
        Peer primary = state.myPrimary();
        Peer above = primary == null ? null : state.find(primary.primaryId);
        if (above != null && above != state.myself && above.isPrimary()) {
            follow(above, "my primary follows it");
        }
    }

    /** Takes a new epoch without a vote, unless this node's is already the greatest. Returns whether it did. */
    boolean bumpEpoch() {
        long greatest = state.greatestEpoch();
        Peer myself = state.myself;
        boolean shared = state.peers.stream().anyMatch(peer -> peer.isPrimary() && peer.configEpoch == greatest);
        if (myself.configEpoch == greatest && greatest != 0 && !shared) {
            return false;
        }
        state.currentEpoch = greatest + 1;
        myself.configEpoch = state.currentEpoch;
        state.changed();
        outbox.announce();
        return true;
    }
}
