package io.slotwright.node.persistence;

import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The list of the files that make up an append-only log: at most one base, then increments. Redis's own format. */
record Manifest(@Nullable Part base, List<Part> increments) {
    static final Manifest EMPTY = new Manifest(null, List.of());

    /** Bases and increments are numbered apart, each from 1. */
    record Part(String name, long sequence) {}

    Manifest {
        increments = List.copyOf(increments);
    }

    /** In the order of loading. */
    List<Part> parts() {
        return Stream.concat(Stream.ofNullable(base), increments.stream()).toList();
    }

    Part nextBase(String prefix) {
        long sequence = base == null ? 1 : base.sequence + 1;
        return new Part(prefix + "." + sequence + ".base.rdb", sequence);
    }

    Part nextIncrement(String prefix) {
        long sequence = increments.isEmpty() ? 1 : increments.getLast().sequence + 1;
        return new Part(prefix + "." + sequence + ".incr.aof", sequence);
    }

    Manifest with(Part increment) {
        return new Manifest(
                base, Stream.concat(increments.stream(), Stream.of(increment)).toList());
    }

    String format() {
        return (base == null ? "" : line(base, "b"))
                + increments.stream().map(part -> line(part, "i")).collect(Collectors.joining());
    }

    private static String line(Part part, String type) {
        return "file " + Words.quoteIfNeeded(Words.encode(part.name)) + " seq " + part.sequence + " type " + type
                + "\n";
    }

    /** Files of type "h" are left out: they only await deletion. */
    static Manifest parse(String text) throws IOException {
        if (!text.endsWith("\n")) {
            throw new IOException(text.isEmpty() ? "it is empty" : "its last line is cut short");
        }
        Manifest manifest = EMPTY;
        List<String> lines = text.lines().toList();
        for (int index = 0; index < lines.size(); index++) {
            try {
                manifest = lines.get(index).startsWith("#") ? manifest : manifest.withLine(lines.get(index));
            } catch (IllegalArgumentException invalid) {
                throw new IOException("line " + (index + 1) + ": " + invalid.getMessage(), invalid);
            }
        }
        if (manifest.parts().isEmpty()) {
            throw new IOException("it lists no file");
        }
        return manifest;
    }

    private Manifest withLine(String line) {
        List<String> words = Objects.requireNonNullElse(Words.split(line), List.of());
        require(words.size() % 2 == 0, "a key has no value");
        Map<String, String> fields = new HashMap<>();
        for (int i = 0; i < words.size(); i += 2) {
            fields.put(words.get(i).toLowerCase(Locale.ROOT), words.get(i + 1));
        }
        Part part = new Part(
                Words.decode(fields.getOrDefault("file", "")),
                Longs.parseOrMin(Slice.of(fields.getOrDefault("seq", ""))));
        require(!part.name.isEmpty() && part.sequence > 0, "expected: file NAME seq NUMBER type b|h|i");
        require(part.name.chars().noneMatch(c -> c == '/' || c == '\\' || c == 0), "a file name must not be a path");
        return switch (fields.getOrDefault("type", "")) {
            case "b" -> {
                require(base == null, "there is a second base");
                yield new Manifest(part, increments);
            }
            case "i" -> {
                require(increments.isEmpty() || increments.getLast().sequence < part.sequence, "seq does not rise");
                yield with(part);
            }
            case "h" -> this;
            default -> throw new IllegalArgumentException("the type is not b, h or i");
        };
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new IllegalArgumentException(otherwise);
        }
    }
}
