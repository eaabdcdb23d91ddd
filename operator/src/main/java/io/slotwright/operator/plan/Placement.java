package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Node;
import java.util.List;

/** Keeps the primaries spread over zones, so that losing one zone leaves a majority of them to vote. */
final class Placement {
    private Placement() {}

    /** Each handover narrows the gap between two zones and widens none beyond it, so they come to an end. */
    static void spreadPrimaries(Topology topology, Agenda agenda) {
        List<Lineup> lineups = topology.lineups();
        if (!agenda.findings.isEmpty()) {
            return;
        }
        for (Lineup lineup : lineups) {
            for (Node heir : lineup.inSync()) {
                if (!heir.member().is(Mark.CORDONED)
                        && leadersBeside(lineup.leader(), lineups) - leadersBeside(heir, lineups) >= 2) {
                    agenda.announce(
                            topology.handOver(lineup, heir),
                            Reason.BalancingPrimaries,
                            lineup.leader().name() + " hands over to " + heir.name() + " to spread the primaries");
                    return;
                }
            }
        }
    }

    /** How many of these shards are led from the node's zone. */
    static long leadersBeside(Node node, List<Lineup> lineups) {
        return lineups.stream()
                .filter(lineup ->
                        lineup.leader().member().domain().equals(node.member().domain()))
                .count();
    }
}
