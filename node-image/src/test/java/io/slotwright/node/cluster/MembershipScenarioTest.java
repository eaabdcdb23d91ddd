package io.slotwright.node.cluster;

import static io.slotwright.node.cluster.SimulatedCluster.TIMEOUT_MS;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.node.cluster.SimulatedNode.Survives;
import io.slotwright.node.simulation.Seeds;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MembershipScenarioTest {
    @ParameterizedTest
    @CsvSource({"false,false", "false,true", "true,false", "true,true"})
    void reformsAfterEveryAddressHasChanged(boolean hostnames, boolean swapped) {
        Seeds.run(5, seed -> {
            SimulatedCluster cluster = new SimulatedCluster(seed);
            cluster.hostnames = hostnames;
            cluster.form(3, 1);
            List<String> ips = cluster.nodes.stream().map(node -> node.ip).toList();
            List<Integer> lineages =
                    cluster.nodes.stream().map(node -> node.lineage).toList();
            for (SimulatedNode node : cluster.nodes) {
                node.crash(Survives.EVERYTHING);
                cluster.readdress(node, swapped ? ips.get((node.index + 1) % ips.size()) : "fd00::" + node.index);
            }
            cluster.nodes.forEach(SimulatedNode::start);
            cluster.time.runFor(3 * TIMEOUT_MS);
            if (!hostnames) {
                cluster.nodes.forEach(node -> cluster.meet(cluster.node(0), node));
            }
            cluster.awaitAgreement();
            cluster.time.runFor(500);
            assertThat(cluster.nodes.stream().map(node -> node.lineage)).containsExactlyElementsOf(lineages);
            assertThat(cluster.nodes).allMatch(node -> node.self().address.ip().equals(node.ip));
        });
    }

    @Test
    void aStrangerOnAMembersAddressStaysAStranger() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        cluster.node(0).crash(Survives.NOTHING);
        SimulatedNode stranger = cluster.add();
        cluster.readdress(stranger, cluster.node(0).ip);
        stranger.start();
        cluster.await("a successor", cluster.node(3)::takesWrites);
        cluster.time.runFor(5 * TIMEOUT_MS);
        assertThat(stranger.core.view().nodes()).hasSize(1);
        assertThat(cluster.node(1).core.state.find(stranger.id())).isNull();
    }

    @Test
    void oneForgetReachesEveryoneAndBansTheNodeForAMinute() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(3, 1);
        NodeId gone = cluster.node(5).id();
        cluster.node(0).administer(admin -> admin.forget(gone.text()));
        cluster.time.runFor(Membership.BAN_MS - 2000);
        assertThat(cluster.nodes.subList(0, 5))
                .allMatch(node -> node.core.state.find(gone) == null)
                .allMatch(node -> node.core.state.bannedUntilMs.containsKey(gone));
        cluster.time.runFor(3000);
        assertThat(cluster.node(0).core.state.bannedUntilMs).isEmpty();
    }

    @Test
    void anUnansweredMeetIsDropped() {
        SimulatedCluster cluster = new SimulatedCluster(1).form(1, 0);
        cluster.node(0).administer(admin -> admin.meet("10.9.9.9", 1, 2));
        assertThat(cluster.node(0).core.view().nodes()).hasSize(2);
        cluster.time.runFor(TIMEOUT_MS + 200);
        assertThat(cluster.node(0).core.view().nodes()).hasSize(1);
    }
}
