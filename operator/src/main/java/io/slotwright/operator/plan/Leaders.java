package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Presence;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.observe.Slots;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** Finds who leads each shard of a cluster, and promotes a follower where the cluster cannot. */
record Leaders(Goal goal, Roster roster, Agenda agenda) {
    /** Leaves out the shards whose leader is not yet certain. */
    List<Lineup> find(List<Shard> shards) {
        List<Lineup> lineups = new ArrayList<>();
        List<Shard> vacant = new ArrayList<>();
        for (Shard shard : shards) {
            Optional<Node> owner = shard.nodes().stream()
                    .filter(node -> !node.slots().isEmpty())
                    .max(Comparator.comparingInt(node -> node.slots().size()));
            List<Node> orphans = orphans(shard, owner.isPresent());
            if (!orphans.isEmpty()) {
                promote(shard, orphans);
            } else if (owner.isPresent()) {
                lineups.add(new Lineup(shard, owner.get()));
            } else {
                vacant.add(shard);
            }
        }
        for (Shard shard : vacant) {
            leaderOfVacant(shard, lineups).ifPresent(leader -> lineups.add(new Lineup(shard, leader)));
        }
        lineups.sort(Comparator.comparingInt(Lineup::index));
        return lineups;
    }

    /**
     * The followers of an absent primary that nobody has succeeded. One that owned no slot yet holds no election, but
     * its follower may have the first keys of a move.
     */
    private List<Node> orphans(Shard shard, boolean hasOwner) {
        List<Node> orphans =
                shard.nodes().stream().filter(roster::followsAbsent).toList();
        List<Node> heirs =
                orphans.stream().filter(node -> !legacy(node).isEmpty()).toList();
        if (!heirs.isEmpty() || hasOwner) {
            return heirs;
        }
        List<Node> primaries = shard.nodes().stream().filter(Node::primary).toList();
        boolean onlyCopy = orphans.stream().anyMatch(Leaders::hasKeys)
                && primaries.stream().noneMatch(Leaders::hasKeys);
        return onlyCopy || primaries.isEmpty() ? orphans : List.of();
    }

    private void promote(Shard shard, List<Node> orphans) {
        Succession succession = new Succession(goal, agenda);
        boolean hadSlots = !legacy(orphans.getFirst()).isEmpty();
        succession.heir(shard, orphans, hadSlots).ifPresent(heir -> {
            boolean electable = !heir.view().slotsOf(primaryId(heir)).isEmpty()
                    && heir.vitals().holdsData();
            succession.promote(shard, heir, hadSlots, hadSlots && electable && roster.hasMajority());
        });
    }

    private Optional<Node> leaderOfVacant(Shard shard, List<Lineup> chosen) {
        Optional<Member> unknown = shard.silent().stream()
                .filter(member -> member.presence() != Presence.BLANK)
                .findFirst();
        if (unknown.isPresent()) {
            if (!roster.unclaimed.isEmpty()) {
                new Succession(goal, agenda).noteUnreachable(shard, unknown.get());
            }
            return Optional.empty();
        }
        // Nodes are not read at one instant, so in a handover both ends may be seen as followers.
        boolean changingHands = shard.nodes().stream()
                .anyMatch(node -> shard.nodes().stream().anyMatch(other -> node.follows(other) && other.follows(node)));
        if (changingHands) {
            agenda.note(Reason.Joining, "shard " + shard.index() + " is changing its primary");
            return Optional.empty();
        }
        return shard.nodes().stream()
                .filter(Node::primary)
                .max(Comparator.comparing(Leaders::hasKeys)
                        .thenComparing(node -> !node.view().open().isEmpty())
                        .thenComparing(node -> !node.leaving())
                        .thenComparing(node -> shard.nodes().stream().anyMatch(other -> other.follows(node)))
                        .thenComparingLong(node -> -Placement.leadersBeside(node, chosen))
                        .thenComparingInt(node -> -node.member().id().index()));
    }

    private Slots legacy(Node orphan) {
        return roster.absent.getOrDefault(primaryId(orphan), Slots.NONE);
    }

    private static String primaryId(Node follower) {
        return Objects.requireNonNullElse(follower.view().myself().primaryId(), "");
    }

    private static boolean hasKeys(Node node) {
        return node.vitals().keys() > 0;
    }
}
