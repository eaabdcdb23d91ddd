package io.slotwright.e2e.bench;

import io.slotwright.e2e.harness.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** make bench. The environment's PEER lists the peers' programs, and ONLY is a pattern for the groups to run. */
public final class Bench {
    static final int MILLION = 1_000_000;

    /** For work that takes many seconds, and for work that is cut into short samples. */
    static final int FEW_ROUNDS = 3;

    static final int MANY_ROUNDS = 15;

    final Contender ours = Contender.slotwright("Slotwright");
    final Contender oursOnIoUring = Contender.slotwright("on io_uring", "--transport", "io-uring");
    final List<Contender> peers = Stream.of(
                    setting("PEER", Programs.redis("redis-server")).split("\\s+", -1))
            .map(Contender::peer)
            .toList();
    final Report report = new Report(withPeers(ours, oursOnIoUring));
    final Path scratch;

    private Bench(Path scratch) {
        this.scratch = scratch;
    }

    public static void main(String[] arguments) throws IOException {
        Path results = Files.createDirectories(Programs.ROOT.resolve("target/bench"));
        Bench bench = new Bench(Files.createTempDirectory(results, "servers"));
        Map<String, Runnable> groups = new LinkedHashMap<>();
        groups.put("strings", new Throughput(bench)::strings);
        groups.put("commands", new Throughput(bench)::commands);
        groups.put("durable", new Throughput(bench)::durable);
        groups.put("latency", new Latency(bench)::measure);
        groups.put("large", new Footprint(bench)::largeDataset);
        groups.put("shift", new Footprint(bench)::shiftingWorkload);
        groups.put("empty", new Footprint(bench)::emptyNode);
        groups.put("keys", new Scaling(bench)::withKeys);
        groups.put("loops", new Scaling(bench)::withLoops);
        groups.put("reshard", new Reshard(bench)::measure);
        groups.put("failover", new Failover(bench)::measure);
        groups.keySet()
                .removeIf(Pattern.compile(setting("ONLY", ".*"))
                        .asMatchPredicate()
                        .negate());
        for (Runnable group : groups.values()) {
            group.run();
            bench.report.write(results);
        }
        Programs.output("rm", "-rf", bench.scratch);
        System.out.println("Written to " + results);
    }

    private static String setting(String name, String byDefault) {
        String value = Objects.requireNonNullElse(System.getenv(name), "").strip();
        return value.isEmpty() ? byDefault : value;
    }

    List<Contender> withPeers(Contender... first) {
        return Stream.concat(Stream.of(first), peers.stream()).toList();
    }

    /** Starts every contender, and stops them after the work. */
    void withServers(List<Contender> contenders, List<String> flags, Consumer<List<Subject>> work) {
        List<Subject> subjects = contenders.stream()
                .map(contender -> Subject.started(contender, scratch, flags.toArray(String[]::new)))
                .toList();
        try {
            work.accept(subjects);
        } finally {
            subjects.forEach(Subject::close);
        }
    }

    /** Measures them in turn, round after round, so that a slow spell of the machine hits all alike. */
    static Map<Contender, List<Double>> inTurn(int rounds, List<Subject> subjects, ToDoubleFunction<Subject> measure) {
        Map<Contender, List<Double>> samples = new LinkedHashMap<>();
        for (int round = 0; round < rounds; round++) {
            for (Subject subject : subjects) {
                samples.computeIfAbsent(subject.contender, unused -> new ArrayList<>())
                        .add(measure.applyAsDouble(subject));
            }
        }
        return samples;
    }
}
