package io.slotwright.operator.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.plan.Goal;
import io.slotwright.operator.plan.Plan;
import io.slotwright.operator.plan.Plan.Action;
import io.slotwright.operator.plan.Planner;
import io.slotwright.operator.plan.Step;
import java.util.List;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The shipped planner in {@link Simulation}. Replay one seed with -Dseed=N. */
class PlannerSimulationTest {
    @Test
    void itConvergesAndNeverRemovesALastCopy() {
        Long only = Long.getLong("seed");
        (only == null ? LongStream.range(0, 200) : LongStream.of(only))
                .forEach(seed -> new Simulation(seed, Planner::plan).run());
    }

    @Test
    @Tag("full")
    void soItDoesForManyMoreSeeds() {
        LongStream.range(200, 3000).forEach(seed -> new Simulation(seed, Planner::plan).run());
    }

    @Test
    void aSeedReplaysExactly() {
        assertThat(new Simulation(7, Planner::plan).run()).isEqualTo(new Simulation(7, Planner::plan).run());
    }

    @Test
    void aPlannerThatRestartsAPrimaryWithoutHandingOverIsCaught() {
        assertThatThrownBy(() -> LongStream.range(0, 300)
                        .forEach(seed -> new Simulation(seed, PlannerSimulationTest::reckless).run()))
                .hasMessageContaining("the last copy of");
    }

    private static Plan reckless(Goal goal, Observation seen) {
        Plan plan = Planner.plan(goal, seen);
        List<Action> actions = plan.actions().stream()
                .flatMap(action -> action.step() instanceof Step.HandOver handOver
                        ? Stream.of(handOver.leader(), handOver.node())
                                .map(node -> new Action(
                                        new Step.Restart(node.member(), false), action.why(), action.weight()))
                        : Stream.of(action))
                .toList();
        return new Plan(actions, plan.findings(), plan.available(), plan.shards(), 0, 0, 0);
    }
}
