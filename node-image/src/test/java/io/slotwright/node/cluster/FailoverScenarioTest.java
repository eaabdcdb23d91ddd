package io.slotwright.node.cluster;

import static io.slotwright.node.cluster.SimulatedCluster.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.cluster.ClusterAdmin.FailoverMode;
import io.slotwright.node.cluster.SimulatedNode.Survives;
import io.slotwright.node.simulation.Seeds;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Times here are simulated, so they are exact. Nodes 0 to 2 lead; 3 and 6 follow node 0. */
class FailoverScenarioTest {
    private static final int SEEDS = 10;

    @Test
    void theBestFollowerTakesWritesJustAfterTheNodeTimeout() {
        Seeds.run(SEEDS, seed -> {
            SimulatedCluster cluster = new SimulatedCluster(seed).form(3, 2);
            cluster.time.runFor(cluster.random.nextInt(2000));
            cluster.node(0).crash(Survives.NOTHING);
            cluster.node(6).offset = cluster.node(3).offset + 1;
            assertThat(cluster.await("a successor", cluster.node(6)::takesWrites))
                    .isBetween(TIMEOUT_MS, TIMEOUT_MS + 200);
            cluster.node(0).start();
            cluster.awaitAgreement();
            assertThat(cluster.node(0).self().primaryId)
                    .isEqualTo(cluster.node(6).id());
            assertThat(cluster.node(3).self().primaryId)
                    .isEqualTo(cluster.node(6).id());
        });
    }

    @Test
    void twoShardsThatFailTogetherDoNotSplitTheVote() {
        Seeds.run(SEEDS, seed -> {
            SimulatedCluster cluster = new SimulatedCluster(seed).form(5, 1);
            cluster.node(0).crash(Survives.NOTHING);
            cluster.node(1).crash(Survives.NOTHING);
            long tookMs = cluster.await(
                    "successors",
                    () -> cluster.node(5).takesWrites() && cluster.node(6).takesWrites());
            assertThat(tookMs).isLessThan(TIMEOUT_MS + 500);
        });
    }

    @Test
    void aPrimaryInTheMinorityStopsTakingWrites() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        cluster.weather.partition(Set.of(0), 6, false);
        assertThat(cluster.await("a stop", () -> !cluster.node(0).takesWrites()))
                .isLessThan(2 * TIMEOUT_MS);
        cluster.await("a successor", cluster.node(3)::takesWrites);
        long offset = cluster.node(0).offset;
        cluster.weather.heal();
        cluster.await("a demotion", () -> !cluster.node(0).self().isPrimary());
        assertThat(cluster.node(0).offset).isEqualTo(offset);
    }

    @Test
    void withoutAMajorityOnlyTakeoverPromotes() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        cluster.node(0).crash(Survives.NOTHING);
        cluster.node(1).crash(Survives.NOTHING);
        cluster.node(3).administer(admin -> admin.failover(FailoverMode.FORCE));
        cluster.time.runFor(10 * TIMEOUT_MS);
        assertThat(cluster.invariants.elections()).isZero();
        assertThat(cluster.node(2).takesWrites()).isFalse();

        cluster.node(3).administer(admin -> admin.failover(FailoverMode.TAKEOVER));
        cluster.node(4).administer(admin -> admin.failover(FailoverMode.TAKEOVER));
        cluster.awaitAgreement();
    }

    @Test
    void aFollowerThatNeverSyncedIsNotElected() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        cluster.node(0).crash(Survives.EVERYTHING);
        cluster.node(3).crash(Survives.NOTHING);
        cluster.node(3).start();
        cluster.time.runFor(10 * TIMEOUT_MS);
        assertThat(cluster.node(3).self().isPrimary()).isFalse();
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void aHandoverLosesNoWriteAndMayBeRepeatedAtOnce(int shards) {
        SimulatedCluster cluster = new SimulatedCluster(1).form(shards, 1);
        for (int round = 0; round < 4; round++) {
            SimulatedNode primary = cluster.node(round % 2 == 0 ? 0 : shards);
            SimulatedNode follower = cluster.node(round % 2 == 0 ? shards : 0);
            primary.offset += 1000;
            assertThat(primary.core.inviteSuccessor(primary.clockMs())).isTrue();
            primary.flush();
            cluster.time.runUntil("a promotion", 1, 200, () -> follower.self().isPrimary());
            assertThat(follower.offset).isEqualTo(primary.offset);
            assertThat(primary.takesWrites()).isFalse();
            cluster.time.runFor(500);
        }
    }

    @Test
    void aHandoverThatCannotFinishEndsThePause() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        cluster.node(3).administer(admin -> admin.failover(FailoverMode.COORDINATED));
        cluster.node(3).crash(Survives.EVERYTHING);
        cluster.await("the pause", () -> cluster.node(0).writesPaused);
        assertThat(cluster.await("writes", cluster.node(0)::takesWrites))
                .isBetween(Handover.LIMIT_MS, 2 * Handover.LIMIT_MS + 200);
    }

    @ParameterizedTest
    @CsvSource({"1,NOTHING", "3,NOTHING", "3,OLD_SNAPSHOT"})
    void aPrimaryThatRestartsWithLessStepsAside(int shards, Survives survives) {
        SimulatedCluster cluster = new SimulatedCluster(1).form(shards, 1);
        int lineage = cluster.node(0).lineage;
        cluster.node(0).crash(survives);
        cluster.node(0).start();
        assertThat(cluster.await("a successor", cluster.node(shards)::takesWrites))
                .isLessThan(500);
        cluster.time.runFor(500);
        assertThat(cluster.node(0).lineage).isEqualTo(lineage);
        assertThat(cluster.node(0).self().isPrimary()).isFalse();
    }

    @Test
    void aPrimaryThatRestartsWithEverythingLeadsAgain() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        cluster.node(0).crash(Survives.EVERYTHING);
        cluster.node(0).start();
        assertThat(cluster.await("writes", cluster.node(0)::takesWrites)).isLessThan(500);
    }

    @Test
    void anEmptyPrimaryWaitsForASilentFollowerUntilThatProvesEmptyToo() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        cluster.node(0).crash(Survives.NOTHING);
        cluster.node(3).crash(Survives.NOTHING);
        cluster.node(0).start();
        cluster.time.runFor(30 * TIMEOUT_MS);
        assertThat(cluster.node(0).duty).isEqualTo(new Duty.StandBy());
        cluster.node(3).start();
        cluster.await("writes", cluster.node(0)::takesWrites);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSpareFollowerMovesToAnOrphanedPrimaryIfAllowed(boolean allowed) {
        SimulatedCluster cluster = new SimulatedCluster(1);
        cluster.followerMigration = allowed;
        cluster.form(3, 2);
        cluster.node(3).crash(Survives.NOTHING);
        cluster.node(6).crash(Survives.NOTHING);
        cluster.time.runFor(30_000);
        assertThat(cluster.nodes.stream()
                        .filter(node -> node.isUp()
                                && node.self().follows(cluster.node(0).self())))
                .hasSize(allowed ? 1 : 0);
    }
}
