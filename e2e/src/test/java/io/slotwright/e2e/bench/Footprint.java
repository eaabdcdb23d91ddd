package io.slotwright.e2e.bench;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.Programs;
import java.time.Duration;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import redis.clients.jedis.Jedis;

/** Memory, and the time that starting takes. */
record Footprint(Bench bench) {
    private static final int KEYS = 5 * Bench.MILLION;
    private static final List<String> ONE_GIGABYTE = List.of("--maxmemory", "1gb");

    void largeDataset() {
        bench.withServers(bench.withPeers(bench.ours), ONE_GIGABYTE, subjects -> {
            subjects.forEach(subject -> Load.fill(subject, KEYS));
            bench.report.compareCost(
                    "Resident memory, 5M keys (MB)",
                    Bench.inTurn(Bench.FEW_ROUNDS, subjects, Subject::residentMegabytes));
            bench.report.state(
                    "Extra memory during a snapshot under writes (target: under 10%)",
                    subjects.stream()
                            .map(subject ->
                                    subject.contender.name() + " " + Math.round(extraPercentWhileSaving(subject)) + "%")
                            .collect(Collectors.joining(", ")));
            compareRestarts("Start and load its own 5M-key RDB (s)", subjects);
            shareRdb(subjects.get(1), subjects);
            compareRestarts("Start and load the first peer's 5M-key RDB (s)", subjects);
            bench.report.compareCost(
                    "Full sync of 5M keys (s)", Bench.inTurn(Bench.FEW_ROUNDS, subjects, this::fullSyncSeconds));
        });
    }

    private void compareRestarts(String work, List<Subject> subjects) {
        bench.report.compareCost(work, Bench.inTurn(Bench.FEW_ROUNDS, subjects, subject -> {
            subject.close();
            return subject.start();
        }));
    }

    /** A server writes its keys in the order of its own tables, which favours it when it loads them. */
    private static void shareRdb(Subject writer, List<Subject> subjects) {
        subjects.stream()
                .filter(subject -> !subject.equals(writer))
                .forEach(subject -> Programs.output("cp", writer.folder.resolve("dump.rdb"), subject.folder));
    }

    private static double extraPercentWhileSaving(Subject subject) {
        AtomicBoolean saved = new AtomicBoolean();
        double before = subject.residentMegabytes();
        CompletableFuture<Void> writes = CompletableFuture.runAsync(() -> {
            while (!saved.get()) {
                Load.run(subject, KEYS, 16, 300_000, Load.SET);
            }
        });
        DoubleSummaryStatistics during = new DoubleSummaryStatistics();
        subject.call(Jedis::bgsave);
        Eventually.eventually().pollInterval(Duration.ofMillis(200)).until(() -> {
            during.accept(subject.residentMegabytesWithChildren());
            return subject.reports("persistence", "rdb_bgsave_in_progress:0");
        });
        saved.set(true);
        writes.join();
        return 100 * (during.getMax() / before - 1);
    }

    private double fullSyncSeconds(Subject primary) {
        try (Subject follower =
                new Subject(primary.contender, bench.scratch, Subject.LOAD_CORE, ONE_GIGABYTE.toArray(String[]::new))) {
            follower.start();
            double seconds = Stopwatch.seconds(() -> {
                follower.call(client -> client.replicaof("127.0.0.1", primary.port));
                Eventually.eventually().until(() -> follower.reports("replication", "master_link_status:up"));
            });
            assertThat(follower.call(Jedis::dbSize)).isEqualTo(KEYS);
            return seconds;
        }
    }

    /** Each step deletes the previous one's keys one by one, and stores about as many bytes in another shape. */
    void shiftingWorkload() {
        String large = "v".repeat(20_000);
        bench.withServers(
                bench.withPeers(bench.ours),
                ONE_GIGABYTE,
                subjects -> subjects.forEach(subject -> {
                    List<String> steps = new ArrayList<>();
                    Load.fill(subject, 3 * Bench.MILLION);
                    steps.add(Report.show(subject.residentMegabytes()));
                    Load.send(subject, 3 * Bench.MILLION, index -> List.of("DEL", Load.key(index)));
                    Load.send(subject, 15_000, index -> List.of("SET", Load.key(index), large));
                    steps.add(Report.show(subject.residentMegabytes()));
                    Load.send(subject, 15_000, index -> List.of("DEL", Load.key(index)));
                    Load.send(
                            subject,
                            2 * Bench.MILLION,
                            index -> List.of("HSET", "hash:" + index % 2000, Load.key(index), Load.VALUE));
                    steps.add(Report.show(subject.residentMegabytes()));
                    steps.add(Report.show(megabytesAtRest(subject)));
                    bench.report.state(
                            subject.contender.name()
                                    + ", resident MB: 3M small values, then 15,000 of 20 kB, then 2,000 hashes of 1,000, then at rest",
                            String.join(", ", steps));
                }));
    }

    /** Once it has not fallen by a megabyte for as long as Redis's allocator keeps freed pages. */
    private static double megabytesAtRest(Subject subject) {
        double[] least = {subject.residentMegabytes()};
        Eventually.eventually().during(Duration.ofSeconds(10)).until(() -> {
            double now = subject.residentMegabytes();
            boolean fell = now < least[0] - 1;
            least[0] = fell ? now : least[0];
            return !fell;
        });
        return subject.residentMegabytes();
    }

    void emptyNode() {
        try (Subject node = new Subject(bench.ours, bench.scratch, Subject.SERVER_CORE)) {
            List<Double> seconds = Bench.inTurn(Bench.MANY_ROUNDS, List.of(node), subject -> {
                        subject.close();
                        return subject.start();
                    })
                    .get(bench.ours);
            bench.report.state(
                    "An empty node (target: 0.5 s, 100 MB)",
                    "answers after " + Report.show(Report.median(seconds)) + " s, "
                            + Report.show(node.residentMegabytes()) + " MB resident");
        }
    }
}
