package io.slotwright.node.cluster;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.cluster.Message.Gossip;
import io.slotwright.node.cluster.Message.Publication;
import io.slotwright.node.cluster.Message.Rumor;
import io.slotwright.node.cluster.SlotRoute.Endpoint;
import io.slotwright.node.cluster.SlotRoute.Holder;
import java.util.OptionalInt;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One node's side of the Redis Cluster protocol.
 *
 * <p>It does no I/O, reads no clock and draws only on the random source that it is given, so a simulator can run it
 * from a seed. The caller feeds it events with the time, calls {@link #tick} every {@link #tickIntervalMs}, and carries
 * out {@link #takeEffects}. Effects pile up between two takes, which is how many changes come to share one save. It is
 * not thread-safe.
 */
public final class ClusterCore {
    private static final long TICK_MS = 100;
    private static final long URGENT_TICK_MS = 5;

    final ClusterState state;
    private final Outbox outbox;
    private final Links links;
    private final Membership membership;
    private final FailureDetector failures;
    private final Roles roles;
    private final SlotClaims claims;
    private final Voter voter;
    private final Handover handover;
    private final Election election;
    private final Recovery recovery;
    private final FollowerMigration migration;
    private final Health health;
    private final ClusterAdmin admin;
    /** Added to the caller's time, so that the core's own never runs backwards. */
    private long clockShiftMs;

    private boolean wasInSync;
    private SlotSet unreconciled = SlotSet.EMPTY;

    /** @param saved what nodes.conf held, or null on a first start */
    public ClusterCore(
            ClusterSettings settings, @Nullable ClusterView saved, LocalData data, RandomGenerator random, long nowMs) {
        state = new ClusterState(settings, saved, data, random, nowMs);
        outbox = new Outbox(state);
        links = new Links(state, outbox);
        membership = new Membership(state, outbox, links);
        failures = new FailureDetector(state, outbox);
        roles = new Roles(state, outbox);
        claims = new SlotClaims(state, outbox, roles);
        voter = new Voter(state, outbox, claims);
        handover = new Handover(state, outbox);
        election = new Election(state, outbox, roles, handover);
        recovery = new Recovery(state, outbox);
        migration = new FollowerMigration(state, roles);
        health = new Health(state, recovery);
        admin = new ClusterAdmin(state, outbox, membership, roles, claims, handover);
        configure(settings, nowMs);
    }

    public void configure(ClusterSettings settings, long nowMs) {
        advance(nowMs);
        Peer myself = state.myself;
        NodeAddress address = settings.address();
        state.settings = settings;
        membership.setAddress(myself, address.ip().isEmpty() ? address.withIp(myself.address.ip()) : address);
        membership.setNames(myself, settings.names());
        myself.set(NodeFlags.NO_FAILOVER, settings.noFailover());
        state.changed();
        outbox.announce();
        settle();
    }

    /**
     * Squares the slots that hold keys after loading with nodes.conf. A primary takes those that nobody owns, so that a
     * plain dump can seed a cluster. The keys of slots that have moved away since the dump are stale, and go.
     */
    public void loaded(SlotSet occupied, long nowMs) {
        advance(nowMs);
        unreconciled = occupied;
        settle();
    }

    /** Short while a failover or an announcement is waiting on the clock or on replication. */
    public long tickIntervalMs() {
        boolean urgent = handover.isCatchingUp() || election.isWaiting() || outbox.hasAnnouncement();
        return urgent ? URGENT_TICK_MS : TICK_MS;
    }

    public void tick(long nowMs) {
        advance(nowMs);
        observeReplication();
        membership.tick();
        links.tick();
        failures.tick();
        migration.tick();
        settle();
    }

    private void observeReplication() {
        boolean inSync = state.isInSync();
        NodeId primaryId = state.myself.primaryId;
        if (inSync || (state.syncedAtMs == 0 && primaryId != null && state.data.hasSyncedWith(primaryId))) {
            state.syncedAtMs = state.nowMs;
            state.holdsForeignData = false;
        }
        Peer primary = state.myPrimary();
        if (inSync != wasInSync && primary != null) {
            // The primary picks its successor by this.
            outbox.inform(primary);
        }
        wasInSync = inSync;
    }

    public Link accepted(String remoteIp, String localIp, long nowMs) {
        advance(nowMs);
        Link link = new Link(true, state.nowMs);
        link.open = true;
        link.remoteIp = remoteIp;
        link.localIp = localIp;
        return link;
    }

    public void connected(Link link, String remoteIp, long nowMs) {
        advance(nowMs);
        links.connected(link, remoteIp);
    }

    public void closed(Link link, long nowMs) {
        advance(nowMs);
        links.closed(link);
    }

    public void writesPaused(long pause, long nowMs) {
        advance(nowMs);
        handover.writesPaused(pause);
        settle();
    }

    /** Asks an in-sync follower to take over from this primary. Returns false if waiting for one is useless. */
    public boolean inviteSuccessor(long nowMs) {
        advance(nowMs);
        return state.myself.isVoter() && !recovery.isActive() && handover.invite();
    }

    public <T> T administer(long nowMs, Function<ClusterAdmin, T> change) {
        advance(nowMs);
        T result = change.apply(admin);
        settle();
        return result;
    }

    /** Sends a pub/sub message to every node or, if it is sharded, to the others of this shard. */
    public void publish(Publication publication, boolean sharded) {
        Peer primary = state.primaryOrSelf(state.myself);
        Message message = outbox.message(sharded ? MessageType.PUBLISH_SHARD : MessageType.PUBLISH, 0, publication);
        outbox.broadcast(message, peer -> !sharded || peer == primary || peer.follows(primary));
    }

    /** Returns whether the sender is a member, which a pub/sub message must be to be delivered. */
    public boolean receive(Link link, Message message, long nowMs) {
        advance(nowMs);
        if (link.closed) {
            return false;
        }
        observeReplication();
        Peer sender = identify(link, message);
        if (sender != null) {
            handle(link, sender, message);
        }
        if (message.type() == MessageType.PING || message.type() == MessageType.MEET) {
            outbox.gossip(link, MessageType.PONG, 0);
        }
        settle();
        return sender != null;
    }

    private @Nullable Peer identify(Link link, Message message) {
        Header header = message.header();
        if (!link.inbound && link.peer != null && message.type() == MessageType.PONG) {
            return membership.handleAnswer(link, link.peer, header);
        }
        Peer sender = state.find(header.sender());
        if (sender != null && sender.has(NodeFlags.MYSELF | NodeFlags.HANDSHAKE)) {
            return null;
        }
        if (message.type() == MessageType.PING || message.type() == MessageType.MEET) {
            membership.handleGreeting(link, message, sender);
        }
        if (sender != null) {
            links.identify(link, sender);
        }
        return sender;
    }

    private void handle(Link link, Peer sender, Message message) {
        Header header = message.header();
        sender.heardAtMs = state.nowMs;
        if (header.currentEpoch() > state.currentEpoch) {
            state.currentEpoch = header.currentEpoch();
            state.changed();
        }
        switch (message.body()) {
            case Gossip gossip -> {
                if (sender.advanceTo(header)) {
                    handleGossip(sender, header, gossip);
                }
                if (message.type() == MessageType.PONG && !link.inbound) {
                    failures.handlePong(sender);
                }
            }
            case Message.Failure failure -> failures.handleFailure(sender, failure.node());
            case Message.Update update -> claims.handleUpdate(update);
            case Publication _ -> {}
            case Message.Empty _ -> {
                switch (message.type()) {
                    case VOTE_REQUEST -> voter.handleRequest(link, sender, header);
                    case VOTE -> election.handleVote(sender, header);
                    default -> handover.handleStart(sender);
                }
            }
        }
    }

    private void handleGossip(Peer sender, Header header, Gossip gossip) {
        Message.Extensions extensions = gossip.extensions();
        sender.hasGossiped = true;
        sender.offset = header.offset();
        sender.messageFlags = header.flags();
        sender.set(NodeFlags.NO_FAILOVER, (header.nodeFlags() & NodeFlags.NO_FAILOVER) != 0);
        membership.setNames(sender, extensions.names());
        if (extensions.shardId() != null && header.primary() == null) {
            roles.setShard(sender, extensions.shardId());
        }
        extensions.forgotten().forEach((id, seconds) -> {
            if (!id.equals(sender.id)) {
                membership.handleForgotten(id, seconds);
            }
        });
        for (Rumor rumor : gossip.rumors()) {
            Peer node = state.find(rumor.id());
            if (node != state.myself && node != sender) {
                membership.handleRumor(rumor, node);
                if (node != null) {
                    failures.handleRumor(sender, rumor, node);
                }
            }
        }
        claims.handleHeader(sender, header);
        if (state.myself.follows(sender) && sender.isPrimary()) {
            roles.inherit(extensions.moves());
            handover.handlePrimary(sender, header);
        }
    }

    private void advance(long callerMs) {
        long elapsedMs = callerMs + clockShiftMs - state.nowMs;
        if (elapsedMs < 0) {
            clockShiftMs -= elapsedMs;
            return;
        }
        state.nowMs += elapsedMs;
        if (elapsedMs > Math.max(state.timeoutMs(), 10 * TICK_MS)) {
            health.wasAway();
        }
    }

    /** Runs what any event may have made due. Each part returns at once when it has nothing to do. */
    private void settle() {
        handover.poll();
        election.poll();
        recovery.poll();
        health.poll();
        Peer primary = state.myPrimary();
        if (state.myself.isPrimary()) {
            state.assume(recovery.isActive() ? new Duty.StandBy() : new Duty.Lead());
        } else if (primary == null || primary.has(NodeFlags.NO_ADDRESS)) {
            state.assume(new Duty.StandBy());
        } else {
            state.assume(new Duty.Follow(primary.id, primary.address.ip(), primary.address.port()));
        }
        if (!unreconciled.isEmpty() && !recovery.isActive()) {
            claims.reconcile(state.myself.isPrimary() ? unreconciled : SlotSet.EMPTY);
            unreconciled = SlotSet.EMPTY;
        }
    }

    public boolean hasEffects() {
        return state.hasEffects() || outbox.hasAnnouncement();
    }

    public Effects takeEffects() {
        outbox.flushAnnouncements();
        return state.takeEffects();
    }

    /** The slots whose {@link #route} may differ since the last call. */
    public SlotSet takeReroutedSlots() {
        return state.slots.takeRerouted();
    }

    public SlotRoute route(int slot) {
        Peer owner = state.slots.owner(slot);
        OpenMove move = state.slots.move(slot);
        boolean importing = move != null && move.importing();
        if (owner == state.myself) {
            return new SlotRoute(
                    Holder.MYSELF,
                    endpoint(owner),
                    move == null || importing ? null : endpoint(state.find(move.other())),
                    false);
        }
        Holder holder = owner != null && state.myself.follows(owner) ? Holder.MY_PRIMARY : Holder.OTHER;
        return new SlotRoute(holder, endpoint(owner), null, importing);
    }

    private static @Nullable Endpoint endpoint(@Nullable Peer node) {
        return node == null ? null : new Endpoint(node.address, node.names.hostname());
    }

    public ClusterView view() {
        return state.view();
    }

    public NodeId myId() {
        return state.myself.id;
    }

    public Duty duty() {
        return requireNonNull(state.duty);
    }

    /** Whether this node may serve keys: {@code cluster_state} in CLUSTER INFO. */
    public boolean isOk() {
        return state.clusterOk;
    }

    /** Whether this primary has restarted and does not yet know that it holds its shard's best copy. */
    public boolean isAwaitingFollowers() {
        return recovery.isActive();
    }

    public boolean ownsSlots() {
        return state.myself.isVoter();
    }

    /** How many primaries report this node as down; empty for an unknown node. */
    public OptionalInt failureReports(String id) {
        Peer node = state.findByText(id);
        return node == null ? OptionalInt.empty() : OptionalInt.of(failures.reportCount(node));
    }
}
