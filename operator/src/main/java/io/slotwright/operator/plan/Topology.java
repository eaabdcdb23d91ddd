package io.slotwright.operator.plan;

import io.slotwright.operator.observe.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How things stand once a mode's own steps are planned. The steps that all modes share start from here.
 *
 * @param settled every shard has its leader and all agree on it, so a member may be taken away
 * @param sentinel the sentinel through which to hand over, in mode Sentinel
 */
record Topology(
        List<Lineup> lineups,
        boolean available,
        boolean settled,
        @Nullable Node sentinel) {
    Step handOver(Lineup lineup, Node heir) {
        return new Step.HandOver(heir, lineup.leader(), sentinel);
    }
}
