package io.slotwright.node.engine;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;

/** The sections of INFO. Several parts of the server may add fields to one section. */
public final class Info {
    /** Takes a section's fields. Booleans show as 1 and 0, and doubles with two decimals. */
    @FunctionalInterface
    public interface Fields {
        void put(String name, Object value);
    }

    private static final List<String> ORDER = List.of(
            "Server",
            "Clients",
            "Memory",
            "Persistence",
            "Stats",
            "Replication",
            "Ingest",
            "CPU",
            "Modules",
            "Commandstats",
            "Errorstats",
            "Latencystats",
            "Cluster",
            "Keyspace",
            "Sentinel");

    private final Map<String, List<Consumer<Fields>>> sources = new TreeMap<>(Comparator.comparing(ORDER::indexOf));

    /** The source is called on any thread, without locks of the store, and must not take them. */
    public void add(String section, Consumer<Fields> source) {
        String title =
                ORDER.stream().filter(section::equalsIgnoreCase).findFirst().orElseThrow();
        sources.computeIfAbsent(title, unused -> new ArrayList<>()).add(source);
    }

    /** The titles, in Redis's order. */
    public Set<String> sections() {
        return sources.keySet();
    }

    public Map<String, String> read(String title) {
        Map<String, String> fields = new LinkedHashMap<>();
        sources.getOrDefault(title, List.of())
                .forEach(source -> source.accept((name, value) -> fields.put(name, show(value))));
        return fields;
    }

    private static String show(Object value) {
        return switch (value) {
            case Boolean flag -> flag ? "1" : "0";
            case Double number -> String.format(Locale.ROOT, "%.2f", number);
            default -> value.toString().replace('\r', ' ').replace('\n', ' ');
        };
    }
}
