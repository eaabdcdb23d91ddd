package io.slotwright.operator.plugin;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Text from a cluster, made fit to print. */
final class Terminal {
    private Terminal() {}

    /** Control characters could move the cursor or retitle the window. */
    static String safe(String text) {
        return text.replaceAll("[\\p{Cc}&&[^\\n]]", "?");
    }

    /** Pads the cells so that they stand in columns. */
    static String table(List<List<String>> rows) {
        int[] widths = IntStream.range(0, rows.getFirst().size())
                .map(column -> rows.stream()
                        .mapToInt(row -> row.get(column).length())
                        .max()
                        .orElse(0))
                .toArray();
        return rows.stream()
                .map(row -> IntStream.range(0, widths.length)
                        .mapToObj(column -> row.get(column)
                                + " ".repeat(widths[column] - row.get(column).length()))
                        .collect(Collectors.joining("  "))
                        .stripTrailing())
                .collect(Collectors.joining("\n", "", "\n"));
    }
}
