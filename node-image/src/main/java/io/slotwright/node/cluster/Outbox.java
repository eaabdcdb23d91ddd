package io.slotwright.node.cluster;

import io.slotwright.node.cluster.Message.Body;
import io.slotwright.node.cluster.Message.Extensions;
import io.slotwright.node.cluster.Message.Gossip;
import io.slotwright.node.cluster.Message.Rumor;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Builds this node's messages and queues them on links. */
final class Outbox {
    /**
     * Gossip covers a tenth of the cluster, as in Redis, so that traffic per packet stays modest. The floor is higher
     * than Redis's 3: a small cluster then hears about everyone in each packet and forms in one round.
     */
    static final int MIN_RUMORS = 16;

    /** A burst of changes, such as a pipeline of SETSLOT, costs one broadcast in this time. */
    private static final long ANNOUNCE_INTERVAL_MS = 20;

    private final ClusterState state;
    private final long incarnation;
    private long sequence;
    private long gossipRound;
    private boolean announcePending;
    private long announcedAtMs;
    private boolean followersOutdated;

    Outbox(ClusterState state) {
        this.state = state;
        this.incarnation = state.random.nextLong() | 1;
    }

    Message message(MessageType type, int flags, Body body) {
        Peer myself = state.myself;
        Peer shard = state.primaryOrSelf(myself);
        int allFlags = flags
                | Header.EXTENSIONS
                | (state.holdsData() ? Header.HOLDS_DATA : 0)
                | (state.isInSync() ? Header.IN_SYNC : 0)
                | (state.data.loading() ? Header.LOADING : 0);
        Header header = new Header(
                myself.id,
                state.currentEpoch,
                shard.configEpoch,
                state.offset(),
                state.slots.claimedBy(shard),
                myself.primaryId,
                state.settings.address(),
                myself.flags,
                state.clusterOk,
                allFlags,
                incarnation,
                ++sequence);
        return new Message(type, header, body);
    }

    void send(@Nullable Link link, Message message) {
        if (link != null && link.open) {
            state.emit(new Effects.Send(link, message));
        }
    }

    void broadcast(Message message, Predicate<Peer> to) {
        for (Peer peer : state.peers) {
            if (!peer.has(NodeFlags.HANDSHAKE) && to.test(peer)) {
                send(peer.link, message);
            }
        }
    }

    void broadcastFailure(Peer node) {
        broadcast(message(MessageType.FAIL, 0, new Message.Failure(node.id)), peer -> true);
    }

    void ping(Peer peer, int flags) {
        if (peer.pingSentMs == 0) {
            peer.pingSentMs = state.nowMs;
        }
        gossip(peer.link, peer.has(NodeFlags.MEET) ? MessageType.MEET : MessageType.PING, flags);
    }

    /** Tells a node our state and suspicions without asking for an answer. */
    void inform(Peer peer) {
        gossip(peer.link, MessageType.PONG, 0);
    }

    void gossip(@Nullable Link link, MessageType type, int flags) {
        if (link != null && link.open) {
            boolean toFollower = link.peer != null && link.peer.follows(state.myself);
            send(link, message(type, flags, new Gossip(rumors(), extensions(toFollower))));
        }
    }

    /** Asks for everyone to be told of a change soon. */
    void announce() {
        announcePending = true;
    }

    /** Asks for this node's followers to be told of its open moves. */
    void announceMoves() {
        followersOutdated = true;
    }

    boolean hasAnnouncement() {
        return announcePending || followersOutdated;
    }

    void flushAnnouncements() {
        if (announcePending && state.nowMs - announcedAtMs >= ANNOUNCE_INTERVAL_MS) {
            announcePending = false;
            announcedAtMs = state.nowMs;
            followersOutdated = true;
            Message pong = message(MessageType.PONG, 0, new Gossip(rumors(), extensions(false)));
            broadcast(pong, peer -> !peer.follows(state.myself));
        }
        if (followersOutdated) {
            followersOutdated = false;
            state.followersOf(state.myself).forEach(this::inform);
        }
    }

    private List<Rumor> rumors() {
        List<Peer> peers = state.peers;
        int wanted = Math.max(MIN_RUMORS, peers.size() / 10);
        boolean all = peers.size() <= wanted;
        List<Rumor> rumors = new ArrayList<>(Math.min(wanted, peers.size()));
        gossipRound++;
        if (all || state.suspectsAnyone) {
            // Every suspect goes into every packet, so that reports gather within their lifetime.
            for (Peer peer : peers) {
                if (all || peer.has(NodeFlags.SUSPECT)) {
                    addRumor(rumors, peer);
                }
            }
        }
        for (int picks = all ? 0 : wanted; picks > 0; picks--) {
            addRumor(rumors, peers.get(state.random.nextInt(peers.size())));
        }
        return rumors;
    }

    private void addRumor(List<Rumor> rumors, Peer peer) {
        // A node that we cannot reach is worth a word only as a failure report.
        boolean useful =
                peer.isFailing() || peer.isConnected() || (peer.slotCount > 0 && !peer.has(NodeFlags.NO_ADDRESS));
        if (useful && !peer.has(NodeFlags.HANDSHAKE) && peer.gossipRound != gossipRound) {
            peer.gossipRound = gossipRound;
            rumors.add(
                    new Rumor(peer.id, peer.pingSentMs / 1000, peer.pongReceivedMs / 1000, peer.address, peer.flags));
        }
    }

    private Extensions extensions(boolean withMoves) {
        Map<NodeId, Long> forgotten = state.bannedUntilMs.isEmpty() ? Map.of() : remainingBans();
        return new Extensions(
                state.myself.names, state.myself.shardId, forgotten, withMoves ? state.slots.moves() : List.of());
    }

    private Map<NodeId, Long> remainingBans() {
        Map<NodeId, Long> seconds = new LinkedHashMap<>();
        state.bannedUntilMs.forEach((id, untilMs) -> seconds.put(id, Math.max(0, untilMs - state.nowMs) / 1000));
        return seconds;
    }
}
