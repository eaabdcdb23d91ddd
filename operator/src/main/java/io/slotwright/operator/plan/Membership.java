package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.ClusterView.Peer;
import io.slotwright.operator.observe.Inventory.Stage;
import io.slotwright.operator.observe.Member.Presence;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Makes every node know exactly the cluster's members, each at its present address. */
record Membership(Observation seen, Roster roster, Agenda agenda) {
    private static final int MAX_MEETINGS = 128;

    /**
     * Gossip would spread one introduction in time, but not an address that changed at both ends. A MEET mends both. The
     * best connected nodes are met first, in case the round has no room for all.
     */
    void reconnect() {
        List<Node> nodes = roster.nodes.stream()
                .filter(node -> !node.leaving())
                .sorted(Comparator.comparingInt(node -> -node.view().peers().size()))
                .toList();
        int meetings = 0;
        for (int i = 0; i < nodes.size(); i++) {
            for (int j = i + 1; j < nodes.size() && meetings < MAX_MEETINGS; j++) {
                Node first = nodes.get(i);
                Node second = nodes.get(j);
                if (!knows(second, first)) {
                    meet(second, first);
                    meetings++;
                } else if (!knows(first, second)) {
                    meet(first, second);
                    meetings++;
                }
            }
        }
    }

    private static boolean knows(Node node, Node other) {
        Peer peer = node.view().peers().get(other.id());
        // An address that is not yet announced is corrected by gossip once it is.
        return peer != null
                && (peer.address().equals(other.announced()) || peer.address().equals(other.address()));
    }

    private void meet(Node node, Node other) {
        agenda.add(new Step.Meet(node, other), Reason.Joining, node.name() + " meets " + other.name());
    }

    /**
     * An id is dead only if no silent member could be its bearer. It is kept until the slots are sound, since it is what
     * makes the observer look for stray keys.
     */
    void forgetDead(boolean slotsSound) {
        Set<String> dead = new TreeSet<>();
        seen.shards().stream()
                .filter(shard -> shard.stage() != Stage.ACTIVE)
                .flatMap(shard -> shard.nodes().stream())
                .forEach(node -> dead.add(node.id()));
        boolean allAccountedFor = seen.dataShards().stream()
                .flatMap(shard -> shard.silent().stream())
                .allMatch(member -> member.presence() == Presence.BLANK);
        if (slotsSound && allAccountedFor) {
            dead.addAll(roster.absent.keySet());
        }
        seen.shards().stream()
                .filter(shard -> shard.stage() == Stage.LISTED)
                .flatMap(Membership::harmlessNodes)
                .forEach(node -> dead.remove(node.id()));
        forget(dead);
    }

    /** One that follows another shard could be elected, and then take that shard's slots with it. */
    private static Stream<Node> harmlessNodes(Observation.Shard retired) {
        return retired.nodes().stream()
                .filter(node -> node.primary() || retired.nodes().stream().anyMatch(node::follows));
    }

    /** A node cannot forget its own primary, and would teach the id to the others again, so they all wait for it. */
    void forget(Collection<String> ids) {
        List<String> unfollowed = ids.stream()
                .filter(id -> roster.nodes.stream()
                        .noneMatch(node -> id.equals(node.view().myself().primaryId())))
                .toList();
        for (Node node : roster.nodes) {
            List<String> known =
                    unfollowed.stream().filter(node.view().peers()::containsKey).toList();
            if (!known.isEmpty()) {
                agenda.add(new Step.Forget(node, known), Reason.Joining, node.name() + " forgets former members");
            }
        }
    }

    /** Reports members that gossip has marked FAIL, except replacements that are still starting. */
    void reportFailures() {
        List<Peer> failed = roster.nodes.stream()
                .flatMap(node -> node.view().peers().values().stream())
                .filter(Peer::failed)
                .toList();
        seen.dataShards().stream()
                .flatMap(Observation.Shard::members)
                .filter(Health::wasServing)
                .filter(member ->
                        failed.stream().anyMatch(peer -> peer.address().equals(member.address())))
                .forEach(member -> agenda.note(Reason.NodeFailed, "gossip marks " + member.name() + " as FAIL"));
        roster.nodes.stream()
                .flatMap(node -> roster.nodes.stream()
                        .filter(other -> suspects(node, other))
                        .map(other -> node.name() + " cannot reach " + other.name() + " on the cluster bus"))
                .findFirst()
                .ifPresent(message -> agenda.note(Reason.NodesApart, message));
    }

    private static boolean suspects(Node node, Node other) {
        Peer peer = node.view().peers().get(other.id());
        return peer != null && peer.suspected();
    }
}
