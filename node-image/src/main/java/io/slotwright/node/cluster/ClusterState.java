package io.slotwright.node.cluster;

import io.slotwright.node.cluster.Effects.DataAction;
import io.slotwright.node.cluster.Effects.LinkAction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The state that the parts of the protocol share, and the effects that they have asked for so far. */
final class ClusterState {
    final RandomGenerator random;
    final LocalData data;
    final Peer myself;
    final SlotTable slots = new SlotTable();
    /** Every node but this one. */
    final List<Peer> peers = new ArrayList<>();
    /** Forgotten ids, which gossip may not bring back until the given time. */
    final Map<NodeId, Long> bannedUntilMs = new LinkedHashMap<>();

    ClusterSettings settings;
    long nowMs;
    long currentEpoch;
    long lastVoteEpoch;
    boolean clusterOk;
    boolean healthOutdated = true;
    boolean suspectsAnyone;
    /** This primary has been away, and does not know yet whether a follower has taken its place. */
    boolean mayBeReplaced;

    @Nullable
    Duty duty;

    /** When the replication link was last seen up; 0 if not since this node started or joined its shard. */
    long syncedAtMs;
    /** This follower's keys are still those of a shard that it has left. */
    boolean holdsForeignData;

    private final Map<NodeId, Peer> byId = new HashMap<>();
    private final List<DataAction> dataActions = new ArrayList<>();
    private final List<LinkAction> linkActions = new ArrayList<>();
    private final List<String> notes = new ArrayList<>();
    private boolean unsaved = true;

    ClusterState(
            ClusterSettings settings, @Nullable ClusterView saved, LocalData data, RandomGenerator random, long nowMs) {
        this.settings = settings;
        this.data = data;
        this.random = random;
        this.nowMs = nowMs;
        myself = saved == null
                ? new Peer(
                        NodeId.random(random),
                        NodeId.random(random),
                        settings.address(),
                        NodeFlags.MYSELF | NodeFlags.PRIMARY,
                        nowMs)
                : restore(saved.myself());
        byId.put(myself.id, myself);
        if (saved != null) {
            saved.nodes().stream().filter(node -> !node.has(NodeFlags.MYSELF)).forEach(node -> add(restore(node)));
            saved.moves().stream()
                    .filter(move -> byId.containsKey(move.other()))
                    .forEach(slots::open);
            currentEpoch = saved.currentEpoch();
            currentEpoch = greatestEpoch();
            lastVoteEpoch = saved.lastVoteEpoch();
        }
    }

    private Peer restore(NodeView node) {
        Peer peer = new Peer(
                node.id(),
                node.shardId(),
                node.address(),
                node.flags() & ~(NodeFlags.SUSPECT | NodeFlags.IN_SYNC),
                nowMs);
        peer.names = node.names();
        peer.primaryId = node.primary();
        peer.configEpoch = node.primary() == null ? node.configEpoch() : 0;
        peer.failedAtMs = nowMs;
        node.slots().forEach(slot -> slots.assign(slot, peer));
        return peer;
    }

    long timeoutMs() {
        return settings.nodeTimeoutMs();
    }

    @Nullable
    Peer find(@Nullable NodeId id) {
        return id == null ? null : byId.get(id);
    }

    @Nullable
    Peer findByText(String id) {
        return NodeId.isValid(id) ? byId.get(new NodeId(id)) : null;
    }

    void add(Peer peer) {
        byId.put(peer.id, peer);
        peers.add(peer);
    }

    void remove(Peer peer) {
        byId.remove(peer.id);
        peers.remove(peer);
    }

    void rename(Peer node, NodeId id) {
        byId.remove(node.id);
        node.id = id;
        byId.put(id, node);
    }

    @Nullable
    Peer myPrimary() {
        return find(myself.primaryId);
    }

    /** The node whose slots and epoch this one speaks for: its primary if known, else itself. */
    Peer primaryOrSelf(Peer node) {
        return Objects.requireNonNullElse(find(node.primaryId), node);
    }

    Stream<Peer> everyone() {
        return Stream.concat(Stream.of(myself), peers.stream());
    }

    List<Peer> followersOf(Peer primary) {
        return everyone().filter(node -> node.follows(primary)).toList();
    }

    int voterCount() {
        return (int) everyone().filter(Peer::isVoter).count();
    }

    int quorum() {
        return voterCount() / 2 + 1;
    }

    long greatestEpoch() {
        return everyone().mapToLong(node -> node.configEpoch).reduce(currentEpoch, Math::max);
    }

    /** The offset that this node may boast of: none, while it counts another shard's stream. */
    long offset() {
        return holdsForeignData ? 0 : data.offset();
    }

    boolean holdsData() {
        return !holdsForeignData && data.hasKeys();
    }

    boolean isInSync() {
        return myself.primaryId != null && myself.primaryId.equals(data.syncedWith());
    }

    void assume(Duty newDuty) {
        if (!newDuty.equals(duty)) {
            duty = newDuty;
            emit(new Effects.Assume(newDuty));
        }
    }

    /** Marks a change that nodes.conf must have before anything more is sent. */
    void changed() {
        unsaved = true;
        healthOutdated = true;
    }

    void emit(DataAction action) {
        dataActions.add(action);
    }

    void emit(LinkAction action) {
        linkActions.add(action);
    }

    void note(String text) {
        notes.add(text);
    }

    boolean hasEffects() {
        return unsaved || !linkActions.isEmpty() || !dataActions.isEmpty() || !notes.isEmpty();
    }

    Effects takeEffects() {
        Effects effects = new Effects(unsaved ? view() : null, take(dataActions), take(linkActions), take(notes));
        unsaved = false;
        return effects;
    }

    private static <T> List<T> take(List<T> pending) {
        List<T> taken = List.copyOf(pending);
        pending.clear();
        return taken;
    }

    ClusterView view() {
        return new ClusterView(everyone().map(this::view).toList(), slots.moves(), currentEpoch, lastVoteEpoch);
    }

    private NodeView view(Peer node) {
        boolean self = node == myself;
        boolean inSync = self ? isInSync() : node.said(Header.IN_SYNC);
        return new NodeView(
                node.id,
                node.address,
                node.names,
                node.shardId,
                node.flags | (inSync ? NodeFlags.IN_SYNC : 0),
                node.primaryId,
                node.pingSentMs,
                node.pongReceivedMs,
                primaryOrSelf(node).configEpoch,
                self || node.isConnected(),
                self ? offset() : node.offset,
                slots.ownedBy(node));
    }
}
