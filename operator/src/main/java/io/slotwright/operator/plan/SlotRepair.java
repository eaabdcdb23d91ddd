package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.plan.Plan.Weight;
import java.util.List;
import java.util.function.Function;

/** Gives every slot one owner, which has all its keys. Only for a round that can see every node that holds data. */
record SlotRepair(Goal goal, Roster roster, List<Lineup> lineups, Agenda agenda) {
    /** Finds owners for slots that nobody serves: whoever has their keys, else the shards that have too few. */
    void cover(List<Shard> leaderless, Membership membership) {
        Slots lost = roster.unclaimed;
        for (Node node : primaries()) {
            Slots held = lost.within(node.view().strays());
            if (!held.isEmpty()) {
                agenda.announce(
                        new Step.Claim(node, held),
                        Reason.FailingOver,
                        node.name() + " takes " + held.size() + " slots whose keys it holds");
                return;
            }
        }
        if (lost.isEmpty()) {
            return;
        }
        if (!goal.mayServeEmpty()) {
            new Succession(goal, agenda).noteLost(lost.size() + " slots");
            return;
        }
        List<String> formerOwners = roster.absent.keySet().stream()
                .filter(id -> !roster.absent.getOrDefault(id, Slots.NONE).isEmpty())
                .toList();
        List<Node> leaders = lineups.stream()
                .filter(lineup -> lineup.index() < goal.spec().replicas)
                .map(Lineup::leader)
                .toList();
        // Pods that are on their way get their share; only those that are stuck are not waited for.
        boolean awaited = goal.status().formed
                ? leaders.isEmpty()
                        || leaderless.stream().flatMap(Shard::members).anyMatch(member -> member.problem() == null)
                : leaders.size() < goal.spec().replicas;
        if (goal.status().formed) {
            agenda.note(Reason.ShardLost, "no copy of " + lost.size() + " slots is left; they will be served empty");
        }
        if (awaited) {
            return;
        }
        if (formerOwners.isEmpty()) {
            assign(lost, leaders);
        } else {
            membership.forget(formerOwners);
        }
    }

    private void assign(Slots lost, List<Node> leaders) {
        List<Integer> quotas = Balance.quotas(leaders.stream().map(Node::slots).toList());
        Slots rest = lost;
        for (int i = 0; i < leaders.size(); i++) {
            Node leader = leaders.get(i);
            Slots share = rest.first(Math.max(0, quotas.get(i) - leader.slots().size()));
            rest = rest.minus(share);
            if (share.isEmpty()) {
                continue;
            }
            Step claim = new Step.Claim(leader, share);
            if (goal.status().formed) {
                String message =
                        "no copy of " + share.size() + " slots is left; " + leader.name() + " serves them empty";
                agenda.add(claim, Weight.LOSS, Reason.ShardLost, message);
            } else {
                agenda.announce(claim, Reason.Joining, leader.name() + " takes " + share.size() + " slots");
            }
        }
    }

    /**
     * A half-moved slot goes on to whoever has some of its keys or may be sent some. Taking it back instead would race
     * with clients that were told to ask there.
     */
    void settleOpenMoves() {
        Slots rest = roster.unsettled().minus(roster.unclaimed);
        rest = moveOn(rest, node -> node.view().strays());
        rest = moveOn(rest, node -> node.view().importing());
        for (Node node : primaries()) {
            Slots marked = rest.within(node.view().open());
            if (!marked.isEmpty()) {
                agenda.add(
                        new Step.Stabilize(node, marked),
                        Reason.Resharding,
                        node.name() + " closes " + marked.size() + " slots that nobody receives");
            }
        }
    }

    /** Returns the slots that are left over. */
    private Slots moveOn(Slots open, Function<Node, Slots> receives) {
        Slots rest = open;
        for (Node target : primaries()) {
            for (Node owner : roster.owners) {
                Slots slots = rest.within(receives.apply(target)).within(owner.slots());
                if (slots.isEmpty() || owner.isSame(target)) {
                    continue;
                }
                rest = rest.minus(slots);
                String move = slots.size() + " half-moved slots from " + owner.name() + " to " + target.name();
                if (Scaling.mayMove(roster, agenda, owner, target)) {
                    agenda.add(new Step.Move(owner, target, slots), Reason.Resharding, "finishing " + move);
                } else {
                    agenda.note(Reason.Resharding, "waiting for gossip before finishing " + move);
                }
            }
        }
        return rest;
    }

    private List<Node> primaries() {
        return roster.nodes.stream().filter(Node::primary).toList();
    }
}
