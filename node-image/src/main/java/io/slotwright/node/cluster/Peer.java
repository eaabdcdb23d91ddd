package io.slotwright.node.cluster;

import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What this node knows about one node, itself included. Times are on the core's clock, 0 for never. */
final class Peer {
    NodeId id;
    NodeId shardId;
    NodeAddress address;
    NodeNames names = NodeNames.NONE;
    int flags;
    long configEpoch;

    /** Set on a follower; the node it names may not be known yet. */
    @Nullable
    NodeId primaryId;

    final long createdAtMs;

    @Nullable
    Link link;

    @Nullable
    Link inboundLink;

    long nextDialAtMs;
    int failedDials;

    /** When the oldest unanswered ping was sent. */
    long pingSentMs;

    long pongReceivedMs;
    /** When a packet last came from the node itself; a pong time may be hearsay. */
    long heardAtMs;

    long failedAtMs;
    /** The primaries that suspect this node, and when each last said so. Null while there are none. */
    @Nullable
    Map<Peer, Long> reports;

    /** Whether {@code offset} and {@code messageFlags} have come from the node yet. */
    boolean hasGossiped;

    long offset;
    int messageFlags;
    long incarnation;
    long sequence;

    /** On a primary: which of its followers last got this node's vote, and when. */
    @Nullable
    NodeId votedFor;

    long votedAtMs;
    long orphanedAtMs;
    /** The last gossip round that picked this node, so that no round picks it twice. */
    long gossipRound;

    // SlotTable keeps these three.
    int slotCount;
    SlotSet owned = SlotSet.EMPTY;
    SlotSet claimed = SlotSet.EMPTY;

    Peer(NodeId id, NodeId shardId, NodeAddress address, int flags, long createdAtMs) {
        this.id = id;
        this.shardId = shardId;
        this.address = address;
        this.flags = flags;
        this.createdAtMs = createdAtMs;
    }

    boolean has(int anyOf) {
        return (flags & anyOf) != 0;
    }

    void set(int flag, boolean on) {
        flags = on ? flags | flag : flags & ~flag;
    }

    boolean isPrimary() {
        return has(NodeFlags.PRIMARY);
    }

    boolean isVoter() {
        return isPrimary() && slotCount > 0;
    }

    boolean isFailing() {
        return has(NodeFlags.SUSPECT | NodeFlags.FAILED);
    }

    boolean isConnected() {
        return link != null && link.open;
    }

    boolean follows(Peer primary) {
        return primary.id.equals(primaryId);
    }

    boolean sharesShardWith(Peer other) {
        return shardId.equals(other.shardId);
    }

    /** Whether it understands our additions to the protocol. */
    boolean isSlotwright() {
        return incarnation != 0;
    }

    boolean said(int messageFlag) {
        return (messageFlags & messageFlag) != 0;
    }

    /** Records a packet's place in its sender's order, and returns false if a later one has been seen. */
    boolean advanceTo(Header header) {
        if (header.incarnation() == incarnation && header.sequence() < sequence) {
            return false;
        }
        incarnation = header.incarnation();
        sequence = header.sequence();
        return true;
    }

    @Override
    public String toString() {
        return id + " (" + address + ")";
    }
}
