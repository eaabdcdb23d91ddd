package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/**
 * The steps of modes Standalone and Sentinel: one shard, whose nodes start without a role and so erase nobody. Where
 * there are sentinels, who leads is their decision for as long as they are able to make it.
 */
final class ReplicationPlanner {
    private static final Topology LEADERLESS = new Topology(List.of(), false, false, null);

    private final Observation seen;
    private final Agenda agenda;
    private final Succession succession;
    private final Sentinels sentinels;

    ReplicationPlanner(Goal goal, Observation seen, Agenda agenda) {
        this.seen = seen;
        this.agenda = agenda;
        this.succession = new Succession(goal, agenda);
        this.sentinels = new Sentinels(goal, seen, agenda);
    }

    Topology plan() {
        Shard shard = seen.shard(0).orElse(null);
        if (shard == null) {
            return LEADERLESS;
        }
        List<Node> primaries = shard.nodes().stream().filter(Node::primary).toList();
        if (sentinels.failingOver()) {
            agenda.note(Reason.FailingOver, "the sentinels are failing over");
            // Once the heir is the only primary, clients need not wait for the sentinels to finish.
            return primaries.size() == 1
                    ? new Topology(List.of(new Lineup(shard, primaries.getFirst())), true, false, null)
                    : LEADERLESS;
        }
        Optional<Address> elected = sentinels.elected();
        Optional<Member> silentElect = shard.silent().stream()
                .filter(member -> member.presence() == Member.Presence.RUNNING
                        && elected.isPresent()
                        && elected.get().equals(member.address()))
                .findFirst();
        if (silentElect.isPresent()) {
            succession.noteUnreachable(shard, silentElect.get());
            return LEADERLESS;
        }
        Optional<Node> leader = primaries.stream()
                .max(Comparator.comparing((Node node) -> elected.equals(Optional.of(node.announced())))
                        .thenComparing(node -> node.member().is(Mark.LABELLED_PRIMARY))
                        .thenComparingLong(node -> node.vitals().offset()));
        if (leader.isEmpty()) {
            restorePrimary(shard);
            agenda.note(Reason.Joining, "waiting for a primary");
            return LEADERLESS;
        }
        Lineup lineup = new Lineup(shard, leader.get());
        boolean settled = agenda.quiet(() -> {
            restoreFollowers(lineup);
            sentinels.align(lineup);
        });
        return new Topology(
                List.of(lineup), true, settled, sentinels.spokesman().orElse(null));
    }

    private void restorePrimary(Shard shard) {
        if (shard.nodes().stream().anyMatch(node -> hearsAPrimary(node, shard)) || sentinels.canFailOver(shard)) {
            agenda.note(Reason.FailingOver, "waiting for the primary to be replaced");
            return;
        }
        succession.heir(shard, shard.nodes(), true).ifPresent(heir -> {
            // Sentinels that still watched the old primary might promote another follower at the same moment.
            if (agenda.quiet(sentinels::standDown)) {
                succession.promote(shard, heir, true, false);
            }
        });
    }

    /**
     * A live link proves a live primary, unless it leads to another follower. Two that follow each other were read on
     * either side of a handover.
     */
    private static boolean hearsAPrimary(Node node, Shard shard) {
        return node.vitals().linkUp()
                && shard.nodes().stream().noneMatch(other -> node.follows(other) && !other.follows(node));
    }

    private void restoreFollowers(Lineup lineup) {
        Node leader = lineup.leader();
        for (Node node : lineup.others()) {
            if (!node.follows(leader) && !node.leaving()) {
                agenda.add(new Step.Follow(node, leader), Reason.Joining, node.name() + " follows " + leader.name());
            }
        }
    }
}
