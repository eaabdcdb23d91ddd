package io.slotwright.node.cluster;

import io.slotwright.node.cluster.Message.Update;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Settles who owns each slot: the claim with the greater config epoch wins.
 *
 * <p>One exception protects a move that has just ended. The source goes on claiming the slot until it hears of the end,
 * and if its epoch rises meanwhile, by another move, a collision or a failover, that claim would win and the target
 * would delete the only copy of the keys. So the target defends an imported slot against the source's shard until that
 * shard stops claiming it.
 */
final class SlotClaims {
    private final ClusterState state;
    private final Outbox outbox;
    private final Roles roles;
    /** Imported slots, by the shard that has not yet been seen to let go of them. */
    private final Map<NodeId, BitSet> defended = new HashMap<>();

    SlotClaims(ClusterState state, Outbox outbox, Roles roles) {
        this.state = state;
        this.outbox = outbox;
        this.roles = roles;
    }

    void defend(int slot, Peer source) {
        defended.computeIfAbsent(source.shardId, shard -> new BitSet()).set(slot);
    }

    void stopDefending(int slot) {
        defended.values().forEach(slots -> slots.clear(slot));
    }

    void reconcile(SlotSet occupied) {
        BitSet stale = new BitSet();
        occupied.forEach(slot -> {
            Peer owner = state.slots.owner(slot);
            if (owner == null && state.slots.move(slot) == null) {
                transfer(slot, null, state.myself);
                outbox.announce();
            } else if (owner != state.myself && state.slots.move(slot) == null) {
                stale.set(slot);
            }
        });
        if (!stale.isEmpty()) {
            state.note("Deleting the loaded keys of " + stale.cardinality() + " slots that other nodes own");
            state.emit(new Effects.DropKeys(SlotSet.of(stale)));
        }
    }

    /** Takes in the role, epoch and slots that a node states for itself. */
    void handleHeader(Peer sender, Header header) {
        NodeId primaryId = header.primary();
        if (primaryId == null) {
            roles.markPrimary(sender);
            raiseEpoch(sender, header.configEpoch());
            // A lower epoch is an overtaken packet, or a node whose successor we already know.
            if (header.configEpoch() == sender.configEpoch) {
                apply(sender, header.slots());
                endDefence(sender, header.slots());
            }
            maybeResolveCollision(sender);
        } else if (!primaryId.equals(sender.id)) {
            handleFollower(sender, primaryId, header);
        }
        maybeCorrect(sender, header);
    }

    private void handleFollower(Peer sender, NodeId primaryId, Header header) {
        Peer primary = state.find(primaryId);
        if (sender.isVoter() && primary != null) {
            if (!sender.isSlotwright()
                    && primary.sharesShardWith(sender)
                    && header.configEpoch() < sender.configEpoch) {
                // Sent before its promotion, and overtaken on the pair's other connection.
                return;
            }
            // It may be the first to tell us where its slots went. Waiting for the new owner would leave them unowned.
            handleUpdate(new Update(primaryId, header.configEpoch(), header.slots()));
        }
        roles.markFollower(sender, primaryId);
        roles.maybeSkipLevel();
    }

    void handleUpdate(Update update) {
        Peer owner = state.find(update.owner());
        if (owner != null && owner != state.myself && update.configEpoch() > owner.configEpoch) {
            roles.markPrimary(owner);
            raiseEpoch(owner, update.configEpoch());
            apply(owner, update.slots());
        }
    }

    private void raiseEpoch(Peer node, long configEpoch) {
        if (configEpoch > node.configEpoch) {
            node.configEpoch = configEpoch;
            state.currentEpoch = Math.max(state.currentEpoch, configEpoch);
            state.changed();
        }
    }

    private void apply(Peer claimant, SlotSet claimed) {
        SlotTable slots = state.slots;
        if (claimed.equals(slots.claimedBy(claimant))) {
            return;
        }
        BitSet letGo = slots.ownedBy(claimant).toBitSet();
        letGo.andNot(claimed.toBitSet());
        letGo.stream().forEach(slot -> slots.setReleased(slot, true));

        Peer shardPrimary = state.primaryOrSelf(state.myself);
        BitSet guarded = defended.getOrDefault(claimant.shardId, new BitSet());
        BitSet lost = new BitSet();
        BitSet contested = new BitSet();
        claimed.forEach(slot -> {
            Peer owner = slots.owner(slot);
            if (owner == claimant) {
                slots.setReleased(slot, false);
            } else if (owner == state.myself && guarded.get(slot)) {
                contested.set(slot);
            } else if (owner == null || slots.isReleased(slot) || owner.configEpoch < claimant.configEpoch) {
                if (owner == shardPrimary) {
                    lost.set(slot);
                }
                transfer(slot, owner, claimant);
            }
        });
        retargetMoves(claimant);
        if (!lost.isEmpty()) {
            handleLoss(shardPrimary, claimant, SlotSet.of(lost), claimed);
        }
        if (!contested.isEmpty()
                && state.myself.isVoter()
                && state.clusterOk
                && claimant.configEpoch >= state.myself.configEpoch) {
            roles.bumpEpoch();
        }
    }

    private void transfer(int slot, @Nullable Peer owner, Peer claimant) {
        if (owner == state.myself) {
            state.slots.closeMove(slot);
            stopDefending(slot);
        }
        state.slots.assign(slot, claimant);
        state.changed();
    }

    /** A move goes on with the new primary of the other shard. */
    private void retargetMoves(Peer primary) {
        for (OpenMove move : state.slots.moves()) {
            Peer other = state.find(move.other());
            if (other != null
                    && other != primary
                    && other.sharesShardWith(primary)
                    && other.configEpoch < primary.configEpoch) {
                state.slots.open(new OpenMove(move.slot(), move.importing(), primary.id));
                state.changed();
                outbox.announceMoves();
            }
        }
    }

    private void handleLoss(Peer shardPrimary, Peer winner, SlotSet lost, SlotSet claimed) {
        Peer myself = state.myself;
        // Redis 7.0 names no shard, but a node that holds just our slots can only be our successor.
        boolean successor = winner.sharesShardWith(myself) || (!winner.isSlotwright() && lost.equals(claimed));
        if (state.slots.claimedBy(shardPrimary).isEmpty() && (successor || state.settings.allowFollowerMigration())) {
            roles.follow(winner, successor ? "it has replaced my shard's primary" : "it took my shard's last slot");
        } else if (shardPrimary == myself) {
            state.emit(new Effects.DropKeys(lost));
            outbox.announce();
            if (winner.sharesShardWith(myself)) {
                // It was elected without a slot that we had just gained, so the shard has split in two.
                roles.setShard(myself, NodeId.random(state.random));
            }
        }
    }

    private void endDefence(Peer sender, SlotSet claimed) {
        BitSet guarded = defended.isEmpty() ? null : defended.get(sender.shardId);
        if (guarded != null) {
            guarded.and(claimed.toBitSet());
            if (guarded.isEmpty()) {
                defended.remove(sender.shardId);
            }
        }
    }

    /** Tells a node that speaks for slots which have a newer owner, since that owner may not reach it. */
    private void maybeCorrect(Peer sender, Header header) {
        Peer shard = state.primaryOrSelf(sender);
        if (header.slots().equals(state.slots.claimedBy(shard)) && shard.configEpoch <= header.configEpoch()) {
            return;
        }
        Peer newer = newerOwner(header.slots(), header.configEpoch());
        if (newer != null && newer != sender) {
            Update update = new Update(newer.id, newer.configEpoch, state.slots.claimedBy(newer));
            outbox.send(sender.link, outbox.message(MessageType.UPDATE, 0, update));
        }
    }

    /** Returns a node that claims one of these slots under a greater epoch, or null. */
    @Nullable
    Peer newerOwner(SlotSet slots, long configEpoch) {
        for (int range = 0; range < slots.rangeCount(); range++) {
            for (int slot = slots.first(range); slot <= slots.last(range); slot++) {
                Peer owner = state.slots.owner(slot);
                if (owner != null && owner.configEpoch > configEpoch && !state.slots.isReleased(slot)) {
                    return owner;
                }
            }
        }
        return null;
    }

    /** Two primaries with one epoch could both win a slot, so the one with the smaller id moves on. */
    private void maybeResolveCollision(Peer sender) {
        Peer myself = state.myself;
        if (myself.isPrimary()
                && sender.configEpoch == myself.configEpoch
                && myself.id.compareTo(sender.id) < 0
                && !state.mayBeReplaced) {
            roles.bumpEpoch();
        }
    }
}
