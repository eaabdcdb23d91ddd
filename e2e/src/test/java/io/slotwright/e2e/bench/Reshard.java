package io.slotwright.e2e.bench;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Ports;
import io.slotwright.e2e.harness.Programs;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import redis.clients.jedis.ClusterPipeline;
import redis.clients.jedis.HostAndPort;
import redis.clients.jedis.Jedis;
import redis.clients.jedis.RedisClusterClient;

/** From 3 shards to 4 with 1M keys, on both cores: slotwright local against redis-cli's rebalance. */
record Reshard(Bench bench) {

    void measure() {
        Map<Contender, List<Double>> seconds = new LinkedHashMap<>();
        for (int round = 0; round < Bench.FEW_ROUNDS; round++) {
            for (Contender contender : bench.withPeers(bench.ours)) {
                seconds.computeIfAbsent(contender, unused -> new ArrayList<>())
                        .add(contender.ours() ? byOperator() : byRedisCli(contender));
            }
        }
        bench.report.compare("Reshard from 3 to 4 shards (s)", Report.Better.LOWER, 0.5, seconds);
    }

    private static void fill(int port) {
        try (RedisClusterClient cluster = RedisClusterClient.create(new HostAndPort("127.0.0.1", port))) {
            for (int start = 0; start < Bench.MILLION; start += 10_000) {
                try (ClusterPipeline pipeline = cluster.pipelined()) {
                    IntStream.range(start, start + 10_000).forEach(index -> pipeline.set(Load.key(index), Load.VALUE));
                }
            }
        }
    }

    /** From the edit of the file to Ready, so starting the fourth node counts. */
    private double byOperator() {
        Path manifest = bench.scratch.resolve("cluster.yaml");
        int port = Ports.next();
        try {
            write(manifest, 3);
            Process local = new ProcessBuilder(
                            "taskset",
                            "-c",
                            Subject.BOTH_CORES,
                            Programs.ours("slotwright"),
                            "local",
                            "-f",
                            manifest.toString(),
                            "--port",
                            "" + port,
                            "--dir",
                            bench.scratch.resolve("local").toString())
                    .redirectErrorStream(true)
                    .start();
            try (BufferedReader console = local.inputReader(UTF_8)) {
                awaitLine(console, "has 3 shards");
                fill(port);
                write(manifest, 4);
                return Stopwatch.seconds(() -> awaitLine(console, "has 4 shards"));
            } finally {
                local.destroy();
                local.onExit().join();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void write(Path manifest, int shards) throws IOException {
        Files.writeString(manifest, """
                apiVersion: slotwright.io/v1
                kind: RedisCluster
                metadata: {name: cache}
                spec: {replicas: %d, followersPerShard: 0}
                """.formatted(shards));
    }

    private static void awaitLine(BufferedReader console, String text) {
        assertThat(console.lines().anyMatch(line -> line.contains(text)))
                .as("slotwright local says '%s'", text)
                .isTrue();
    }

    /** The rebalance alone: its fourth node has joined before. */
    private double byRedisCli(Contender peer) {
        List<Subject> nodes = Stream.generate(
                        () -> new Subject(peer, bench.scratch, Subject.BOTH_CORES, "--cluster-enabled", "yes"))
                .limit(4)
                .toList();
        List<String> addresses = nodes.stream().map(Subject::address).toList();
        String cli = Programs.redis("redis-cli");
        try {
            nodes.forEach(Subject::start);
            Programs.output(
                    cli, "--cluster", "create", addresses.get(0), addresses.get(1), addresses.get(2), "--cluster-yes");
            Programs.output(cli, "--cluster", "add-node", addresses.get(3), addresses.get(0));
            Stopwatch.until(() -> nodes.stream()
                    .map(node -> node.call(Jedis::clusterInfo))
                    .allMatch(info -> info.contains("cluster_state:ok") && info.contains("cluster_known_nodes:4")));
            fill(nodes.getFirst().port);
            return Stopwatch.seconds(() -> Programs.output(
                    "taskset",
                    "-c",
                    Subject.BOTH_CORES,
                    cli,
                    "--cluster",
                    "rebalance",
                    addresses.get(0),
                    "--cluster-use-empty-masters",
                    "--cluster-pipeline",
                    100));
        } finally {
            nodes.forEach(Subject::close);
        }
    }
}
