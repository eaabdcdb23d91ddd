package io.slotwright.operator.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.operator.api.Mode;
import io.slotwright.operator.link.Reply;
import io.slotwright.operator.observe.ClusterView;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class StatusPageTest {
    private static final String NODES = """
            a 10.0.0.1:6379@16379 myself,master - 0 0 1 connected 0-8700
            b 10.0.0.2:6379@16379 slave a 0 0 1 connected
            c 10.0.0.3:6379@16379 master,fail - 0 0 2 connected 8701-16383""";

    private static Remote.Pod pod(int shard, int index, String ip) {
        return new Remote.Pod("cache-shard-" + shard + "-" + index, shard, false, true, ip, "host" + index);
    }

    @Test
    void showsRolesSlotsLagAndWhatGossipHoldsAgainstASilentNode() {
        Map<String, String> primary = Map.of(
                "role",
                "master",
                "master_repl_offset",
                "5000",
                "used_memory",
                "1048576",
                "maxmemory",
                "4194304",
                "db0",
                "keys=7,expires=0");
        Map<String, String> follower = Map.of("role", "slave", "master_link_status", "up", "slave_repl_offset", "2952");
        List<Sighting> all = List.of(
                new Sighting(pod(0, 0, "10.0.0.1"), primary, ClusterView.parse(NODES, true), null),
                new Sighting(pod(0, 1, "10.0.0.2"), follower, ClusterView.NONE, null),
                new Sighting(pod(1, 0, "10.0.0.3"), Map.of(), ClusterView.NONE, "refused\033[2J"));
        List<Overview.Member> members = all.stream()
                .map(each -> Overview.member(each, all, Map.of("host0", "west")))
                .toList();
        Overview overview = new Overview(
                "cache",
                "shop",
                Mode.Cluster,
                false,
                "2/3",
                "FailingOver: waiting",
                null,
                null,
                null,
                List.of("c"),
                members);

        assertThat(StatusPage.of(overview)).isEqualTo("""
                shop/cache: mode Cluster, 2/3 nodes healthy
                FailingOver: waiting
                FAIL in gossip: c

                SHARD  POD              ROLE      ZONE  SLOTS                    KEYS  MEMORY         LAG      PROBLEM
                0      cache-shard-0-0  primary   west  [########+.......] 8701  7     1.0 MiB (25%)
                0      cache-shard-0-1  follower  -                              0     0 B            2.0 KiB
                1      cache-shard-1-0  unknown   west                                                         FAIL by 1; refused?[2J
                """);
        assertThat(Kubectl.JSON.valueToTree(overview).at("/members/0/slots").asText())
                .isEqualTo("0-8700");
    }

    @Test
    void repliesAreNumberedAndNoValueReachesTheTerminalAsAControl() {
        Reply reply =
                new Reply(Arrays.asList("é".getBytes(UTF_8), List.of(1L, new byte[] {27, '"', -1}), null, List.of()));

        assertThat(ReplyText.of(reply)).isEqualTo("""
                1) é
                2) 1) (integer) 1
                   2) "\\x1b\\x22\\xff"
                3) (nil)
                4) (empty array)""");
    }
}
