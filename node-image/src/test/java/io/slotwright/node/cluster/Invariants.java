package io.slotwright.node.cluster;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The safety rules, checked as each effect leaves a node. */
final class Invariants {
    private record Ballot(NodeId voter, long epoch) {}

    private record Win(NodeId winner, SlotSet slots) {}

    private final SimulatedCluster cluster;
    private final Map<Ballot, NodeId> votes = new HashMap<>();
    private final Map<Long, List<Win>> wins = new HashMap<>();

    Invariants(SimulatedCluster cluster) {
        this.cluster = cluster;
    }

    int elections() {
        return wins.values().stream().mapToInt(List::size).sum();
    }

    void sent(SimulatedNode node, Effects.Send send) {
        Header header = send.message().header();
        require(node.disk.currentEpoch() >= header.currentEpoch(), "an epoch was sent before it was saved");
        if (send.message().type() == MessageType.VOTE) {
            require(node.disk.lastVoteEpoch() >= header.currentEpoch(), "a vote was sent before it was saved");
            NodeId earlier = votes.put(
                    new Ballot(node.id(), header.currentEpoch()), send.link().node());
            require(earlier == null, "two votes in one epoch");
        }
    }

    void assumed(SimulatedNode node) {
        if (node.duty instanceof Duty.Lead && node.self().isVoter()) {
            checkNobodyIsErased(node);
            checkElection(node);
        }
        if (!(node.duty instanceof Duty.StandBy)) {
            node.lostLineage = 0;
        }
    }

    private void checkNobodyIsErased(SimulatedNode node) {
        for (Peer follower : node.core.state.followersOf(node.self())) {
            SimulatedNode holder = cluster.byId(follower.id);
            boolean holds = holder.isUp() && holder.self().follows(node.self()) && !holder.core.state.holdsForeignData;
            require(
                    node.lostLineage == 0 || !holds || holder.lineage != node.lostLineage,
                    "an empty primary leads while a follower holds its data");
        }
    }

    private void checkElection(SimulatedNode node) {
        long epoch = node.self().configEpoch;
        boolean elected = votes.entrySet().stream()
                .anyMatch(vote ->
                        vote.getKey().epoch() == epoch && vote.getValue().equals(node.id()));
        List<Win> rivals = wins.computeIfAbsent(epoch, unused -> new ArrayList<>());
        if (elected && rivals.stream().noneMatch(win -> win.winner().equals(node.id()))) {
            SlotSet slots = node.core.state.slots.ownedBy(node.self());
            require(
                    rivals.stream().noneMatch(win -> win.slots().toBitSet().intersects(slots.toBitSet())),
                    "two elected owners of a slot in one epoch");
            rivals.add(new Win(node.id(), slots));
        }
    }

    private static void require(boolean rule, String breach) {
        if (!rule) {
            throw new AssertionError(breach);
        }
    }
}
