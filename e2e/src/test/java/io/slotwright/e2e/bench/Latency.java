package io.slotwright.e2e.bench;

import java.util.List;
import org.HdrHistogram.Histogram;

/** The 99.9th percentile at half the better peer's peak. */
record Latency(Bench bench) {
    private static final int WARM_UP_RUNS = 4;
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
            for (boolean saving : new boolean[] {false, true}) {
                // Without a pipeline other code is hot than in the fill, and the compiler shares the server's core.
                for (int warmUp = 0; warmUp < (saving ? 1 : WARM_UP_RUNS); warmUp++) {
                    subjects.forEach(subject -> millisAtRate(subject, gapNanos, saving));
                }
                String work = "p99.9 at " + Math.round(peak / 2000) + "k SET/s" + (saving ? " during a snapshot" : "")
                        + " (ms)";
                bench.report.compare(
                        work,
                        Report.Better.LOWER,
                        1,
                        Bench.inTurn(Bench.MANY_ROUNDS, subjects, subject -> millisAtRate(subject, gapNanos, saving)));
            }
        });
    }

    private static double millisAtRate(Subject subject, long gapNanos, boolean saving) {
        Histogram nanos = SteadyLoad.run(subject.port, gapNanos, saving);
        Stopwatch.until(() -> subject.reports("persistence", "rdb_bgsave_in_progress:0"));
        return (double) nanos.getValueAtPercentile(99.9) / 1e6;
    }
}
