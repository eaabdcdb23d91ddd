package io.slotwright.node.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.slotwright.node.simulation.Seeds;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ClusterSimulationTest {
    @Test
    void staysSafeUnderFaultsAndAgreesAfterHealing() {
        AtomicInteger elections = new AtomicInteger();
        Seeds.run(500, seed -> elections.addAndGet(run(seed).invariants.elections()));
        assertThat(elections.get()).as("elections that the faults caused").isGreaterThan(Seeds.isReplay() ? -1 : 100);
    }

    @Test
    void aSeedReplaysExactly() {
        long history = run(7).history;
        assertThat(run(7).history).isEqualTo(history);
        assertThat(run(8).history).isNotEqualTo(history);
    }

    @Test
    void catchesVotersThatForgetTheirVotes() {
        assertThatThrownBy(() -> LongStream.range(0, 500).forEach(seed -> {
                    SimulatedCluster cluster = new SimulatedCluster(seed);
                    cluster.afterStep = node -> node.core.state.lastVoteEpoch = 0;
                    new Chaos(cluster).run();
                }))
                .isInstanceOf(AssertionError.class)
                .hasMessage("two votes in one epoch");
    }

    private static SimulatedCluster run(long seed) {
        SimulatedCluster cluster = new SimulatedCluster(seed);
        new Chaos(cluster).run();
        return cluster;
    }
}
