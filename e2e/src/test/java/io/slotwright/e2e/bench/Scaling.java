package io.slotwright.e2e.bench;

import io.slotwright.e2e.harness.Programs;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** How our speed changes with the number of keys and of event loops. */
record Scaling(Bench bench) {
    void withKeys() {
        bench.withServers(List.of(bench.ours), List.of(), subjects -> {
            List<String> rates = new ArrayList<>();
            for (int keys : new int[] {Bench.MILLION, 3 * Bench.MILLION, 10 * Bench.MILLION}) {
                Load.fill(subjects.getFirst(), keys);
                Load.run(subjects.getFirst(), keys, 16, 3 * Bench.MILLION, Load.GET);
                rates.add(Report.show(Report.median(Bench.inTurn(
                                Bench.MANY_ROUNDS,
                                subjects,
                                subject -> Load.thousandsPerCpuSecond(subject, keys, 16, 500_000, Load.GET))
                        .get(bench.ours))));
            }
            bench.report.state("GET, pipeline 16, at 1M, 3M and 10M keys (k/CPU s)", String.join("; ", rates));
        });
    }

    void withLoops() {
        String classPath = Programs.ROOT.resolve("target/dist/lib/node") + "/*:"
                + Programs.ROOT.resolve("node-image/target/test-classes");
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        String output = Programs.output(
                "taskset", "-c", Subject.BOTH_CORES, java, "-cp", classPath, "io.slotwright.node.engine.LoopScaling");
        bench.report.state(
                "Two event loops against one, in process (target: 1.7×)",
                output.lines().toList().getLast());
    }
}
