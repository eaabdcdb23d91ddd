package io.slotwright.e2e.bench;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import org.HdrHistogram.Histogram;

/** The 99.9th percentile at half the better peer's peak. */
record Latency(Bench bench) {
    private static final int WARM_UP_RUNS = 4;

    /** The machine's own stalls move one round's ratio by a fifth, far more than the servers differ. */
    private static final int ROUNDS = 45;

    private static final int PEAK_REQUESTS = 150_000;

    void measure() {
        bench.withServers(bench.withPeers(bench.ours), List.of(), subjects -> {
            subjects.forEach(subject -> Load.fill(subject, Bench.MILLION));
            double peak = subjects.stream()
                    .filter(subject -> !subject.contender.ours())
                    .mapToDouble(peer -> PEAK_REQUESTS
                            / Stopwatch.seconds(() -> Load.run(peer, Bench.MILLION, 1, PEAK_REQUESTS, Load.SET)))
                    .max()
                    .orElseThrow();
            long gapNanos = Math.round(2e9 / peak);
            String work = "p99.9 at " + Math.round(peak / 2000) + "k SET/s";
            // Without a pipeline other code is hot than in the fill, and the compiler shares the server's core.
            stateWarmUp(work, runs(WARM_UP_RUNS, subjects, gapNanos, false));
            bench.report.compareCost(work + " (ms)", runs(ROUNDS, subjects, gapNanos, false));
            runs(1, subjects, gapNanos, true);
            bench.report.compareCost(
                    work + " during a snapshot (ms)", runs(Bench.MANY_ROUNDS, subjects, gapNanos, true));
        });
    }

    private void stateWarmUp(String work, Map<Contender, List<Double>> millis) {
        bench.report.state(
                work + " in each 3 s of the warm-up (ms)",
                millis.entrySet().stream()
                        .map(runs -> runs.getKey().name() + " "
                                + runs.getValue().stream().map(Report::show).collect(joining(", ")))
                        .collect(joining("; ")));
    }

    private static Map<Contender, List<Double>> runs(
            int rounds, List<Subject> subjects, long gapNanos, boolean saving) {
        return Bench.inTurn(rounds, subjects, subject -> millisAtRate(subject, gapNanos, saving));
    }

    private static double millisAtRate(Subject subject, long gapNanos, boolean saving) {
        Histogram nanos = SteadyLoad.run(subject.port, gapNanos, saving);
        Stopwatch.until(() -> subject.reports("persistence", "rdb_bgsave_in_progress:0"));
        return (double) nanos.getValueAtPercentile(99.9) / 1e6;
    }
}
