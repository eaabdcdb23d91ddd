package io.slotwright.node.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Generates commands from {@code commands.grammar}. A line "[topic]" starts a list of templates, and "$name = a | b"
 * defines a choice. In a template:
 *
 * <pre>
 * $name    one of its choices       $name*4   one to four of them
 * a/b      a or b                   [ a b ]   both words or neither
 * {1..9}   a number in that range   v^70      the letter 70 times
 * ""       the empty word           !         (first) never damaged, since that could make the clock matter
 * </pre>
 */
final class Grammar {
    private static final Pattern RANGE = Pattern.compile("\\{(-?\\d+)\\.\\.(-?\\d+)}");
    private static final Pattern REFERENCE = Pattern.compile("(\\$\\w+)(?:\\*(\\d+))?");
    private static final int DAMAGED_ONE_IN = 6;

    private final Map<String, List<String>> choices = new HashMap<>();
    private final Map<String, List<String>> topics = new LinkedHashMap<>();

    Grammar() {
        List<String> templates = new ArrayList<>();
        for (String line : lines("commands.grammar")) {
            if (line.startsWith("[")) {
                templates = new ArrayList<>();
                topics.put(line.substring(1, line.length() - 1), templates);
            } else if (line.startsWith("$")) {
                String[] sides = line.split(" = ", 2);
                choices.put(sides[0], List.of(sides[1].split(" \\| ")));
            } else {
                templates.add(line);
            }
        }
    }

    /** Without comments and blank lines. */
    static List<String> lines(String resource) {
        try (InputStream input = Grammar.class.getResourceAsStream("/compatibility/" + resource)) {
            return new String(input.readAllBytes(), UTF_8)
                    .lines()
                    .filter(line -> !line.isBlank() && !line.startsWith("#"))
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    Set<String> topics() {
        return topics.keySet();
    }

    List<String> generate(String topic, Random random) {
        String template = pick(topics.get(topic), random);
        List<String> words = new ArrayList<>();
        expand(template.replaceFirst("^!", ""), random, words);
        if (!template.startsWith("!") && random.nextInt(DAMAGED_ONE_IN) == 0) {
            damage(words, random);
        }
        return words;
    }

    /** Drops, replaces or inserts one word after the command's name. */
    private void damage(List<String> words, Random random) {
        int at = 1 + random.nextInt(words.size());
        int kind = at == words.size() ? 2 : random.nextInt(3);
        if (kind < 2) {
            words.remove(at);
        }
        if (kind > 0) {
            expand("$junk", random, words.subList(at, at));
        }
    }

    private void expand(String template, Random random, List<String> into) {
        boolean skipping = false;
        for (String token : template.split(" ", -1)) {
            if (token.equals("[") && template.contains("]")) {
                skipping = random.nextBoolean();
            } else if (token.equals("]")) {
                skipping = false;
            } else if (!skipping) {
                expandToken(pick(List.of(token.split("/")), random), random, into);
            }
        }
    }

    private void expandToken(String token, Random random, List<String> into) {
        Matcher reference = REFERENCE.matcher(token);
        if (reference.matches()) {
            int times = reference.group(2) == null ? 1 : 1 + random.nextInt(Integer.parseInt(reference.group(2)));
            for (int i = 0; i < times; i++) {
                expand(pick(choices.get(reference.group(1)), random), random, into);
            }
            return;
        }
        String word = RANGE.matcher(token)
                .replaceAll(range ->
                        "" + random.nextInt(Integer.parseInt(range.group(1)), Integer.parseInt(range.group(2)) + 1));
        into.add(word.startsWith("v^") ? "v".repeat(Integer.parseInt(word.substring(2))) : word.replace("\"\"", ""));
    }

    private static String pick(List<String> options, Random random) {
        return options.get(random.nextInt(options.size()));
    }
}
