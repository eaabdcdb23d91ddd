package io.slotwright.e2e.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** The figures of one run, as Markdown tables and as a chart of ratios. */
final class Report {
    /** Which way a figure is better. */
    enum Better {
        HIGHER,
        LOWER
    }

    private final List<Contender> contenders;
    private final StringBuilder comparisons = new StringBuilder();
    private final StringBuilder facts = new StringBuilder("| Work | Result |\n|---|---|\n");
    private final Map<String, Double> advantages = new LinkedHashMap<>();

    Report(List<Contender> contenders) {
        this.contenders = contenders;
        comparisons.append(contenders.stream()
                .map(Contender::name)
                .collect(Collectors.joining(" | ", "| Work | ", " | Ratio | Spread | Target |\n")));
        comparisons.append("|---".repeat(contenders.size() + 4)).append("|\n");
    }

    /**
     * The ratio is of the first contender to the peer with the better median. It is taken within each round, since the
     * machine's speed changes between rounds, and the median of those counts.
     */
    void compare(String work, Better better, double target, Map<Contender, List<Double>> samples) {
        boolean higher = better == Better.HIGHER;
        List<Double> ours = samples.get(contenders.getFirst());
        List<Double> peer = samples.keySet().stream()
                .filter(contender -> !contender.ours())
                .map(samples::get)
                .max(Comparator.comparingDouble(figures -> higher ? median(figures) : -median(figures)))
                .orElseThrow();
        List<Double> ratios = IntStream.range(0, ours.size())
                .mapToObj(round -> ours.get(round) / peer.get(round))
                .sorted()
                .toList();
        double ratio = median(ratios);
        int quarter = ratios.size() / 4;
        String figures = contenders.stream()
                .map(contender -> samples.containsKey(contender) ? show(median(samples.get(contender))) : "")
                .collect(Collectors.joining(" | "));
        boolean met = higher ? ratio >= target : ratio <= target;
        add(
                comparisons,
                String.format(
                        Locale.ROOT,
                        "| %s | %s | %.2f | %.2f to %.2f | %s %s%s |",
                        work,
                        figures,
                        ratio,
                        ratios.get(quarter),
                        ratios.get(ratios.size() - 1 - quarter),
                        higher ? "≥" : "≤",
                        target,
                        met ? "" : ", **missed**"));
        advantages.put(work, higher ? ratio : 1 / ratio);
    }

    /** For a figure that must be no higher than the better peer's. */
    void compareCost(String work, Map<Contender, List<Double>> samples) {
        compare(work, Better.LOWER, 1, samples);
    }

    void state(String work, String result) {
        add(facts, "| " + work + " | " + result + " |");
    }

    private static void add(StringBuilder table, String row) {
        table.append(row).append('\n');
        System.out.println(row);
    }

    static double median(List<Double> samples) {
        return samples.stream().sorted().toList().get(samples.size() / 2);
    }

    static String show(double figure) {
        return String.format(Locale.ROOT, figure >= 20 ? "%,.0f" : "%.2f", figure);
    }

    void write(Path folder) throws IOException {
        Files.writeString(folder.resolve("results.md"), comparisons + "\n" + facts);
        Files.writeString(folder.resolve("ratios.svg"), Chart.draw(advantages));
    }
}
