package io.slotwright.e2e.bench;

import io.slotwright.e2e.cluster.Members;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.exceptions.JedisDataException;

/** How long a shard takes no writes after kill -9 of its primary. Three primaries and a follower share both cores. */
record Failover(Bench bench) {
    private static final int ROUNDS = 5;
    private static final String KEY_OF_FIRST_SHARD = "b";

    void measure() {
        bench.report.state(
                "Writes resume after a crash, with a node timeout of 2 s (target: 2.5 s)",
                bench.withPeers(bench.ours).stream().map(this::describe).collect(Collectors.joining(", ")));
    }

    private String describe(Contender contender) {
        List<Subject> nodes = Stream.generate(() -> new Subject(
                        contender,
                        bench.scratch,
                        Subject.BOTH_CORES,
                        "--cluster-enabled",
                        "yes",
                        "--cluster-node-timeout",
                        "2000"))
                .limit(4)
                .toList();
        try {
            form(nodes);
            List<Double> seconds = new ArrayList<>();
            for (int round = 0; round < ROUNDS; round++) {
                seconds.add(outageSeconds(nodes, nodes.get(round % 2), nodes.get(1 - round % 2)));
            }
            return "%s %s to %s s"
                    .formatted(
                            contender.name(),
                            Report.show(Collections.min(seconds)),
                            Report.show(Collections.max(seconds)));
        } finally {
            nodes.forEach(Subject::close);
        }
    }

    /** The second node follows the first. */
    private static void form(List<Subject> nodes) {
        nodes.forEach(Subject::start);
        String first = nodes.getFirst().address();
        Members.manage("create", first, nodes.get(2).address(), nodes.get(3).address());
        String id = nodes.getFirst().call(Jedis::clusterMyId);
        Members.manage("add-node", nodes.get(1).address(), first, "--cluster-slave", "--cluster-master-id", id);
    }

    private static double outageSeconds(List<Subject> nodes, Subject primary, Subject follower) {
        String role = "slave " + primary.call(Jedis::clusterMyId);
        Stopwatch.until(() -> nodes.stream()
                .map(node -> node.call(Jedis::clusterNodes))
                .allMatch(view -> view.contains(role) && !view.contains("fail") && !view.contains("disconnected")));
        Stopwatch.until(() -> takesWrites(primary) && primary.reports("replication", "state=online"));
        // Redis elects no follower that has yet to get its first write.
        primary.call(client -> client.incr(KEY_OF_FIRST_SHARD) + client.waitReplicas(1, 0));
        double seconds = Stopwatch.seconds(() -> {
            primary.close();
            Stopwatch.until(() -> takesWrites(follower));
        });
        primary.start();
        return seconds;
    }

    private static boolean takesWrites(Subject node) {
        try {
            return node.call(client -> client.incr(KEY_OF_FIRST_SHARD)) > 0;
        } catch (JedisDataException refused) {
            return false;
        }
    }
}
