package io.slotwright.node.cluster;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.HashSlot;
import java.util.List;
import java.util.function.IntPredicate;

/**
 * The changes that an administrator asks for through CLUSTER. Each checks everything first and throws Redis's error, or
 * else changes the state. Reach it through {@link ClusterCore#administer}.
 */
public final class ClusterAdmin {
    /** How far CLUSTER FAILOVER goes without the others. */
    public enum FailoverMode {
        COORDINATED,
        FORCE,
        TAKEOVER
    }

    private final ClusterState state;
    private final Outbox outbox;
    private final Membership membership;
    private final Roles roles;
    private final SlotClaims claims;
    private final Handover handover;

    ClusterAdmin(
            ClusterState state,
            Outbox outbox,
            Membership membership,
            Roles roles,
            SlotClaims claims,
            Handover handover) {
        this.state = state;
        this.outbox = outbox;
        this.membership = membership;
        this.roles = roles;
        this.claims = claims;
        this.handover = handover;
    }

    public void meet(String ip, int port, int busPort) {
        membership.startHandshake(new NodeAddress(ip, port, 0, busPort), NodeFlags.MEET);
    }

    public void forget(String id) {
        if (NodeId.isValid(id) && state.findByText(id) == null && state.bannedUntilMs.containsKey(new NodeId(id))) {
            // Gossip was quicker than the administrator.
            return;
        }
        Peer node = known(id, "Unknown node ");
        refuseIf(node == state.myself, "I tried hard but I can't forget myself...");
        refuseIf(state.myself.follows(node), "Can't forget my master!");
        membership.forget(node, Membership.BAN_MS);
        outbox.announce();
    }

    public void addSlots(SlotSet slots) {
        slots.forEach(slot -> {
            if (state.slots.owner(slot) != null) {
                throw CommandException.error("Slot " + slot + " is already busy");
            }
        });
        refuseIf(!state.myself.isPrimary(), "Only masters can own slots");
        slots.forEach(slot -> {
            state.slots.closeMove(slot);
            state.slots.assign(slot, state.myself);
        });
        slotsChanged();
    }

    public void deleteSlots(SlotSet slots) {
        slots.forEach(slot -> {
            if (state.slots.owner(slot) == null) {
                throw CommandException.error("Slot " + slot + " is already unassigned");
            }
        });
        slots.forEach(slot -> state.slots.assign(slot, null));
        slotsChanged();
    }

    public void flushSlots() {
        refuseIf(state.data.hasKeys(), "DB must be empty to perform CLUSTER FLUSHSLOTS.");
        state.slots.unassignAll(state.myself);
        slotsChanged();
    }

    private void slotsChanged() {
        state.changed();
        outbox.announce();
    }

    public void requirePrimaryForSetSlot() {
        refuseIf(!state.myself.isPrimary(), "Please use SETSLOT only with masters.");
    }

    /** SETSLOT IMPORTING or MIGRATING. */
    public void openMove(int slot, boolean importing, String otherId) {
        openMoves(SlotSet.range(slot, slot), importing, otherId);
    }

    public void openMoves(SlotSet slots, boolean importing, String otherId) {
        requirePrimaryForSetSlot();
        slots.forEach(slot -> {
            if (importing == (state.slots.owner(slot) == state.myself)) {
                throw CommandException.error(
                        (importing ? "I'm already the owner of hash slot " : "I'm not the owner of hash slot ") + slot);
            }
        });
        Peer other = knownPrimary(otherId, "I don't know about node ");
        refuseIf(other == state.myself, "A slot cannot move between a node and itself");
        slots.forEach(slot -> state.slots.open(new OpenMove(slot, importing, other.id)));
        movesChanged();
    }

    /** SETSLOT STABLE. */
    public void closeMove(int slot) {
        closeMoves(SlotSet.range(slot, slot));
    }

    public void closeMoves(SlotSet slots) {
        requirePrimaryForSetSlot();
        slots.forEach(state.slots::closeMove);
        movesChanged();
    }

    private void movesChanged() {
        state.changed();
        outbox.announceMoves();
    }

    /** SETSLOT NODE. The caller holds the slot's lock, so {@code hasKeys} stays true to the end. */
    public void assignSlot(int slot, String ownerId, boolean hasKeys) {
        assignSlots(SlotSet.range(slot, slot), ownerId, unused -> hasKeys);
    }

    public void assignSlots(SlotSet slots, String ownerId, IntPredicate hasKeys) {
        requirePrimaryForSetSlot();
        Peer myself = state.myself;
        Peer owner = knownPrimary(ownerId, "Unknown node ");
        slots.forEach(slot -> {
            if (state.slots.owner(slot) == myself && owner != myself && hasKeys.test(slot)) {
                throw CommandException.error("Can't assign hashslot " + slot
                        + " to a different node while I still hold keys for this hash slot.");
            }
        });
        boolean ownedSlots = myself.slotCount > 0;
        slots.forEach(slot -> assign(slot, owner, hasKeys.test(slot)));
        movesChanged();
        if (ownedSlots && myself.slotCount == 0 && state.settings.allowFollowerMigration()) {
            roles.follow(owner, "it took my last slot");
        }
    }

    private void assign(int slot, Peer owner, boolean hasKeys) {
        Peer myself = state.myself;
        Peer previous = state.slots.owner(slot);
        OpenMove move = state.slots.move(slot);
        if (move != null && (move.importing() ? owner == myself : !hasKeys)) {
            state.slots.closeMove(slot);
        }
        state.slots.assign(slot, owner);
        if (owner != myself) {
            claims.stopDefending(slot);
        } else if (move != null && move.importing()) {
            if (previous != null) {
                claims.defend(slot, previous);
            }
            roles.bumpEpoch();
        }
        if (previous == myself || owner == myself) {
            outbox.announce();
        }
    }

    public void replicate(String primaryId) {
        Peer primary = known(primaryId, "Unknown node ");
        Peer myself = state.myself;
        refuseIf(primary == myself, "Can't replicate myself");
        refuseIf(primary.has(NodeFlags.FOLLOWER), "I can only replicate a master, not a replica.");
        refuseIf(
                myself.isPrimary() && (myself.slotCount > 0 || state.data.hasKeys()),
                "To set a master the node must be empty and without assigned slots.");
        if (!myself.follows(primary)) {
            roles.follow(primary, "CLUSTER REPLICATE");
        }
    }

    public void failover(FailoverMode mode) {
        refuseIf(state.myself.isPrimary(), "You should send CLUSTER FAILOVER to a replica");
        Peer primary = state.myPrimary();
        if (primary == null) {
            throw CommandException.error("I'm a replica but my master is unknown to me");
        }
        switch (mode) {
            case COORDINATED -> {
                refuseIf(
                        primary.has(NodeFlags.FAILED) || primary.link == null,
                        "Master is down or failed, please use CLUSTER FAILOVER FORCE");
                handover.start(primary);
            }
            case FORCE -> handover.force(primary);
            case TAKEOVER -> {
                state.currentEpoch = state.greatestEpoch() + 1;
                roles.succeed(primary, state.currentEpoch, "CLUSTER FAILOVER TAKEOVER");
            }
        }
    }

    /** Returns the reply of CLUSTER BUMPEPOCH. */
    public String bumpEpoch() {
        return (roles.bumpEpoch() ? "BUMPED " : "STILL ") + state.myself.configEpoch;
    }

    public void setConfigEpoch(long epoch) {
        refuseIf(epoch < 0 || epoch > Long.MAX_VALUE / 4, "Invalid config epoch specified: " + epoch);
        refuseIf(
                !state.peers.isEmpty(),
                "The user can assign a config epoch only when the node does not know any other node.");
        refuseIf(state.myself.configEpoch != 0, "Node config epoch is already non-zero");
        state.myself.configEpoch = epoch;
        state.currentEpoch = Math.max(state.currentEpoch, epoch);
        state.changed();
    }

    /** Leaves the cluster. A follower's keys go, since they are a copy; a primary must have none. */
    public void reset(boolean hard) {
        Peer myself = state.myself;
        boolean wasFollower = !myself.isPrimary();
        refuseIf(
                !wasFollower && state.data.hasKeys(),
                "CLUSTER RESET can't be called with master nodes containing keys");
        roles.markPrimary(myself);
        roles.setShard(myself, NodeId.random(state.random));
        List.copyOf(state.peers).forEach(membership::remove);
        state.slots.unassignAll(myself);
        state.bannedUntilMs.clear();
        state.holdsForeignData = false;
        if (hard) {
            state.currentEpoch = 0;
            state.lastVoteEpoch = 0;
            myself.configEpoch = 0;
            state.rename(myself, NodeId.random(state.random));
        }
        if (wasFollower) {
            state.assume(new Duty.Lead());
            state.emit(new Effects.DropKeys(SlotSet.range(0, HashSlot.COUNT - 1)));
        }
        state.note("Left the cluster by CLUSTER RESET; my id is " + myself.id);
        state.changed();
    }

    public void saveConfig() {
        state.changed();
    }

    private Peer knownPrimary(String id, String complaint) {
        Peer node = known(id, complaint);
        refuseIf(node.has(NodeFlags.FOLLOWER), "Target node is not a master");
        return node;
    }

    private Peer known(String id, String complaint) {
        Peer node = state.findByText(id);
        if (node == null) {
            throw CommandException.error(complaint + id);
        }
        return node;
    }

    private static void refuseIf(boolean condition, String complaint) {
        if (condition) {
            throw CommandException.error(complaint);
        }
    }
}
