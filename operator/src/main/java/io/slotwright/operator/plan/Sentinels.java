package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.link.Address;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.observe.Watch;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** What the sentinels have decided, and the steps that keep them watching the right nodes. There may be none. */
final class Sentinels {
    /** Sentinels give up on a follower whose link has been down for ten timeouts. By then it is the operator's turn. */
    private static final int PATIENCE_IN_TIMEOUTS = 10;

    private final Goal goal;
    private final Agenda agenda;
    private final List<Node> nodes;
    private final boolean allPresent;

    Sentinels(Goal goal, Observation seen, Agenda agenda) {
        this.goal = goal;
        this.agenda = agenda;
        Optional<Shard> group = seen.shard(MemberId.SENTINELS);
        nodes = group.map(Shard::nodes).orElse(List.of());
        allPresent = group.stream().allMatch(shard -> shard.silent().isEmpty())
                && nodes.stream().noneMatch(Node::leaving);
    }

    boolean failingOver() {
        return nodes.stream().anyMatch(node -> node.watch().failingOver());
    }

    /** The sentinel with the newest configuration. */
    Optional<Node> spokesman() {
        return watching().max(Comparator.comparingLong(node -> node.watch().epoch()));
    }

    Optional<Address> elected() {
        return spokesman().map(node -> node.watch().primary());
    }

    /** Whether a majority watches, and knows a follower that it would still promote. */
    boolean canFailOver(Shard shard) {
        long patienceSeconds =
                Math.max(30, PATIENCE_IN_TIMEOUTS * goal.settings().failureTimeoutMs() / 1000);
        return watching().count() >= quorum()
                && shard.nodes().stream()
                        .filter(node -> node.vitals().linkDownSeconds() >= 0
                                && node.vitals().linkDownSeconds() < patienceSeconds)
                        .anyMatch(node -> watching()
                                .anyMatch(
                                        sentinel -> sentinel.watch().followers().contains(node.announced())));
    }

    void standDown() {
        watching()
                .forEach(node -> agenda.add(
                        new Step.Unmonitor(node),
                        Reason.FailingOver,
                        node.name() + " stops watching a primary that it cannot replace"));
    }

    void align(Lineup lineup) {
        Node leader = lineup.leader();
        long downAfterMs = goal.settings().failureTimeoutMs();
        Goal.Users users = goal.users();
        boolean informed = agenda.quiet(() -> {
            for (Node node : nodes) {
                Watch watch = node.watch();
                boolean tuned = !goal.mayChange() || (watch.quorum() == quorum() && watch.downAfterMs() == downAfterMs);
                if (!leader.announced().equals(watch.primary()) || !tuned) {
                    agenda.add(
                            new Step.Monitor(
                                    node, leader, quorum(), downAfterMs, users == null ? null : users.watcher()),
                            Reason.Joining,
                            node.name() + " watches " + leader.name());
                } else if (!watch.followers().containsAll(addresses(lineup.inSync(), leader))
                        || !watch.sentinels().containsAll(addresses(nodes, node))) {
                    agenda.note(Reason.Joining, "waiting for " + node.name() + " to find every member");
                }
            }
            if (!allPresent) {
                agenda.note(Reason.NodeStarting, "waiting for every sentinel");
            }
        });
        if (informed && lineup.whole()) {
            dropDead(lineup);
        }
    }

    /** Dead sentinels count towards the majority. One sentinel at a time forgets, so that the others can still act. */
    private void dropDead(Lineup lineup) {
        nodes.stream()
                .filter(node ->
                        node.watch().followers().size() > lineup.others().size()
                                || node.watch().sentinels().size() >= nodes.size())
                .findFirst()
                .ifPresent(node ->
                        agenda.add(new Step.Rediscover(node), Reason.Joining, node.name() + " forgets former members"));
    }

    private int quorum() {
        return goal.spec().sentinels / 2 + 1;
    }

    private Stream<Node> watching() {
        return nodes.stream().filter(node -> node.watch().primary() != null);
    }

    private static List<Address> addresses(List<Node> all, Node except) {
        return all.stream()
                .filter(node -> !node.isSame(except))
                .map(Node::announced)
                .toList();
    }
}
