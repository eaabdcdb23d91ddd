package io.slotwright.e2e.bench;

import io.slotwright.e2e.harness.Programs;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** How our speed changes with the number of keys and of event loops. */
record Scaling(Bench bench) {
    void withKeys() {
        Map<Contender, Integer> keys = new LinkedHashMap<>();
        for (int millions : new int[] {1, 3, 10}) {
            keys.put(Contender.slotwright(millions + "M keys"), millions * Bench.MILLION);
        }
        bench.withServers(List.copyOf(keys.keySet()), List.of(), subjects -> {
            for (Subject subject : subjects) {
                Load.fill(subject, keys.get(subject.contender));
                Load.run(subject, keys.get(subject.contender), 16, 6 * Bench.MILLION, Load.GET);
            }
            Map<Contender, List<Double>> rates = Bench.inTurn(
                    Bench.MANY_ROUNDS,
                    subjects,
                    subject -> Load.thousandsPerCpuSecond(subject, keys.get(subject.contender), 16, 500_000, Load.GET));
            bench.report.state(
                    "GET, pipeline 16, at 1M, 3M and 10M keys (k/CPU s)",
                    rates.values().stream()
                            .map(Report::median)
                            .map(Report::show)
                            .collect(Collectors.joining("; ")));
        });
    }

    void withLoops() {
        String classPath = Programs.ROOT.resolve("target/dist/lib/node/slotwright-node.jar") + ":"
                + Programs.ROOT.resolve("node-image/target/test-classes");
        // A main class among the options takes the place of the server's, and so runs with the launcher's flags.
        String options = "SLOTWRIGHT_JAVA_OPTS=io.slotwright.node.engine.LoopScaling";
        String output = Programs.output(
                "taskset",
                "-c",
                Subject.BOTH_CORES,
                "env",
                "CLASSPATH=" + classPath,
                options,
                Programs.ours("slotwright-node"));
        bench.report.state(
                "Two event loops against one, in process (target: 1.7×)",
                output.lines().toList().getLast());
    }
}
