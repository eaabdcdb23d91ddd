package io.slotwright.operator.plan;

import io.slotwright.operator.observe.ClusterView.Peer;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.observe.Slots;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The views of a cluster's nodes, put together. A slot belongs to the node that itself says so. */
final class Roster {
    final List<Node> nodes;
    final List<Node> owners;
    final Slots unclaimed;

    /** Ids that some node knows and no answering member has, with the unclaimed slots that are thought to be theirs. */
    final SortedMap<String, Slots> absent = new TreeMap<>();

    private final Set<String> ids;

    Roster(List<Shard> shards) {
        nodes = shards.stream().flatMap(shard -> shard.nodes().stream()).toList();
        owners = nodes.stream().filter(node -> !node.slots().isEmpty()).toList();
        ids = nodes.stream().map(Node::id).collect(Collectors.toSet());
        unclaimed = owners.stream().map(Node::slots).reduce(Slots.ALL, Slots::minus);
        for (Node node : nodes) {
            for (Peer peer : node.view().peers().values()) {
                if (!peer.inHandshake() && !ids.contains(peer.id())) {
                    absent.merge(peer.id(), peer.slots().within(unclaimed), Slots::plus);
                }
            }
        }
    }

    /** Two nodes claim one slot, until gossip tells the one with the older epoch. */
    boolean contested() {
        return owners.stream().mapToInt(node -> node.slots().size()).sum() + unclaimed.size() > Slots.COUNT;
    }

    boolean followsAbsent(Node node) {
        return !node.primary() && !ids.contains(node.view().myself().primaryId());
    }

    /** Whether enough primaries answer to elect a follower. */
    boolean hasMajority() {
        return owners.size()
                > absent.values().stream().filter(slots -> !slots.isEmpty()).count();
    }

    /** Slots that are half moved, or whose keys are not all with their owner. */
    Slots unsettled() {
        return nodes.stream()
                .filter(Node::primary)
                .map(node -> node.view().open().plus(node.view().strays()))
                .reduce(Slots.NONE, Slots::plus);
    }

    /** Whether every node sees every other as that one sees itself. */
    boolean agrees() {
        return nodes.stream().allMatch(node -> nodes.stream().allMatch(other -> seesRightly(node, other)));
    }

    private static boolean seesRightly(Node node, Node other) {
        Peer peer = node.view().peers().get(other.id());
        return peer != null
                && !peer.failed()
                && peer.slots().equals(other.slots())
                && Objects.equals(peer.primaryId(), other.view().myself().primaryId());
    }

    /**
     * A target ends a move by taking an epoch above all that it knows. If the source's were higher after all, or rose
     * to settle a collision, a late message of the source's would win the slot back and the moved keys be dropped.
     */
    boolean mayMove(Node source, Node target) {
        long epoch = source.view().myself().epoch();
        Map<String, Peer> targetsView = target.view().peers();
        Peer asSeen = targetsView.get(source.id());
        Peer targetAsSeen = source.view().peers().get(target.id());
        return asSeen != null
                && asSeen.primary()
                && asSeen.epoch() == epoch
                && targetAsSeen != null
                && targetAsSeen.primary()
                && !source.leaving()
                && !target.leaving()
                && nodes.stream()
                        .filter(node -> node.primary() && !node.isSame(source))
                        .noneMatch(node -> node.view().myself().epoch() == epoch);
    }
}
