package io.slotwright.node.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.cluster.SimulatedNode.Survives;
import io.slotwright.node.simulation.Seeds;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SlotMoveScenarioTest {
    private static final int SLOT = 0;

    private static void open(SimulatedNode source, SimulatedNode target, int slot) {
        target.administer(admin -> admin.openMove(slot, true, source.id().text()));
        source.administer(admin -> admin.openMove(slot, false, target.id().text()));
    }

    private static void assign(SimulatedNode told, SimulatedNode owner, int slot) {
        told.administer(admin -> admin.assignSlot(slot, owner.id().text(), false));
    }

    @Test
    void theClusterStaysUpWhileMovesEndOnASlowNetwork() {
        Seeds.run(10, seed -> {
            SimulatedCluster cluster = new SimulatedCluster(seed).form(3, 1);
            cluster.weather.degrade(100, 0);
            cluster.afterStep = node -> assertThat(node.core.isOk()).isTrue();
            for (int i = 0; i < 60; i++) {
                SimulatedNode source = cluster.node(i % 3);
                SimulatedNode target = cluster.node((i + 1) % 3);
                int slot = SimulatedCluster.share(source.index, 3).first(0) + i;
                open(source, target, slot);
                assign(target, target, slot);
                cluster.time.runFor(cluster.random.nextInt(30));
                assign(source, target, slot);
                cluster.time.after(
                        3000, () -> assertThat(target.core.route(slot).holder()).isEqualTo(SlotRoute.Holder.MYSELF));
            }
            cluster.time.runFor(3000);
            cluster.awaitAgreement();
        });
    }

    @Test
    void theTargetKeepsASlotAlthoughTheSourcesEpochOvertakesIts() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        SimulatedNode source = cluster.node(0);
        SimulatedNode target = cluster.node(1);
        open(source, target, SLOT);
        assign(target, target, SLOT);
        source.core.state.currentEpoch += 10;
        source.administer(ClusterAdmin::bumpEpoch);
        cluster.awaitAgreement();
        assertThat(target.hasDroppedKeys).isFalse();
        assertThat(target.core.route(SLOT).holder()).isEqualTo(SlotRoute.Holder.MYSELF);
    }

    @Test
    void anOpenMoveSurvivesAFailoverAtBothEnds() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        open(cluster.node(0), cluster.node(1), SLOT);
        cluster.time.runFor(10);
        for (int primary = 0; primary < 2; primary++) {
            cluster.node(primary).crash(Survives.NOTHING);
            cluster.awaitAgreement();
        }
        assertThat(cluster.node(3).core.view().moves())
                .containsExactly(new OpenMove(SLOT, false, cluster.node(4).id()));
        assertThat(cluster.node(4).core.view().moves())
                .containsExactly(new OpenMove(SLOT, true, cluster.node(3).id()));
    }

    @Test
    void aBurstOfChangesCostsOneSaveAndOneBroadcast() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        SimulatedNode target = cluster.node(1);
        for (int i = 0; i < 500; i++) {
            int slot = i;
            target.core.administer(target.clockMs(), admin -> {
                admin.openMove(slot, true, cluster.node(0).id().text());
                admin.assignSlot(slot, target.id().text(), false);
                return slot;
            });
        }
        Effects effects = target.core.takeEffects();
        assertThat(effects.stateToSave().myself().slots().contains(499)).isTrue();
        assertThat(effects.network()).hasSize(cluster.nodes.size() - 1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aDrainedShardFollowsTheTargetOnlyIfMigrationIsAllowed(boolean allowed) {
        SimulatedCluster cluster = new SimulatedCluster(1);
        cluster.followerMigration = allowed;
        cluster.form(3, 1);
        SimulatedNode target = cluster.node(1);
        target.core.administer(target.clockMs(), admin -> {
            SimulatedCluster.share(0, 3).forEach(slot -> {
                admin.openMove(slot, true, cluster.node(0).id().text());
                admin.assignSlot(slot, target.id().text(), false);
            });
            return true;
        });
        cluster.awaitAgreement();
        assertThat(cluster.node(0).self().primaryId).isEqualTo(allowed ? target.id() : null);
        assertThat(cluster.node(3).self().primaryId)
                .isEqualTo(cluster.node(allowed ? 1 : 0).id());
    }
}
