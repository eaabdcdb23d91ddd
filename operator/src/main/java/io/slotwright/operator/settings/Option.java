package io.slotwright.operator.settings;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * An option that {@code spec.config} may set. Every value is parsed and spelled anew, so no text of the user's reaches
 * a config file, and a node never meets a value that would keep it from starting.
 *
 * @param kind the kind's name, then its bounds or choices
 * @param fallback the server's default, to which a live option returns when the spec drops it
 */
public record Option(String name, boolean live, List<String> kind, String fallback) {
    public static final SortedMap<String, Option> ALL = load();

    private static final Pattern SIZE = Pattern.compile("(\\d{1,15})(b|k|kb|m|mb|g|gb)?");
    private static final Map<String, Long> UNITS = Map.of(
            "b", 1L, "k", 1000L, "kb", 1L << 10, "m", 1000_000L, "mb", 1L << 20, "g", 1000_000_000L, "gb", 1L << 30);
    private static final String EVERY_EVENT_CLASS = "g$lshzxetd";

    /**
     * The one spelling of a value, so that what a spec says compares with what a node reports.
     *
     * @throws IllegalArgumentException saying what the value must be
     */
    public String canonical(String value) {
        String lower = value.strip().toLowerCase(Locale.ROOT);
        return switch (kind.getFirst()) {
            case "choice" -> choice(lower);
            case "number" -> number(lower, Long.parseLong(kind.get(1)), Long.parseLong(kind.get(2)));
            case "bytes" -> bytes(lower, Long.parseLong(kind.get(1)));
            case "events" -> events(value.strip());
            case "points" -> points(lower);
            case "limits" -> limits(fallback + " " + lower);
            default -> throw new IllegalStateException("option " + name + " has the unknown kind " + kind);
        };
    }

    private String choice(String value) {
        List<String> choices = kind.subList(1, kind.size());
        // YAML reads a bare yes or no as a boolean.
        String meant = value.equals("true") ? "yes" : value.equals("false") ? "no" : value;
        require(choices.contains(meant), "one of " + String.join(", ", choices));
        return meant;
    }

    private static String number(String value, long min, long max) {
        String expected = "a whole number from " + min + " to " + max;
        require(value.matches("-?\\d{1,18}"), expected);
        long number = Long.parseLong(value);
        require(number >= min && number <= max, expected);
        return Long.toString(number);
    }

    private static String bytes(String value, long min) {
        String expected = "a size of at least " + min + " bytes, such as 64mb";
        Matcher size = SIZE.matcher(value);
        require(size.matches(), expected);
        long unit = UNITS.getOrDefault(Objects.requireNonNullElse(size.group(2), "b"), 1L);
        long count = Long.parseLong(size.group(1));
        require(count <= Long.MAX_VALUE / unit && count * unit >= min, expected);
        return Long.toString(count * unit);
    }

    private static String events(String value) {
        require(value.matches("[AKEg$lshzxetdmn]*"), "letters out of AKEg$lshzxetdmn");
        return value.replace("A", EVERY_EVENT_CLASS)
                .chars()
                .distinct()
                .sorted()
                .mapToObj(Character::toString)
                .collect(Collectors.joining());
    }

    private static String points(String value) {
        String spaced = value.replaceAll("\\s+", " ");
        require(
                spaced.isEmpty() || (spaced + " ").matches("([1-9]\\d{0,8} (0|[1-9]\\d{0,8}) ){1,16}"),
                "pairs of seconds and changes");
        return spaced;
    }

    private static String limits(String value) {
        String expected = "groups of a class (normal, replica or pubsub), two sizes and seconds";
        List<String> words = List.of(value.replace("slave", "replica").split("\\s+"));
        require(words.size() % 4 == 0, expected);
        SortedMap<String, String> byClass = new TreeMap<>();
        for (int i = 0; i < words.size(); i += 4) {
            require(words.get(i).matches("normal|replica|pubsub"), expected);
            String seconds = number(words.get(i + 3), 0, Integer.MAX_VALUE);
            byClass.put(
                    words.get(i),
                    String.join(" ", words.get(i), bytes(words.get(i + 1), 0), bytes(words.get(i + 2), 0), seconds));
        }
        return String.join(" ", byClass.values());
    }

    private static void require(boolean holds, String expected) {
        if (!holds) {
            throw new IllegalArgumentException("must be " + expected);
        }
    }

    private static SortedMap<String, Option> load() {
        SortedMap<String, Option> all = new TreeMap<>();
        try (InputStream table = Objects.requireNonNull(Option.class.getResourceAsStream("options.txt"))) {
            new String(table.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.startsWith("#"))
                    .map(line -> line.split(" ?\\| ?", -1))
                    .map(cells -> new Option(cells[0], cells[1].equals("live"), List.of(cells[2].split(" ")), cells[3]))
                    .forEach(option -> all.put(option.name(), option));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Collections.unmodifiableSortedMap(all);
    }
}
