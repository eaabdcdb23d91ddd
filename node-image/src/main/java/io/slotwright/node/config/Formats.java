package io.slotwright.node.config;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.base.Words;
import java.math.BigInteger;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The common kinds of option values, with Redis's texts for refusing them. */
public final class Formats {
    public static final Format<String> TEXT = Format.of(text -> text, text -> text);
    public static final Format<Boolean> BOOL = Format.of(Formats::parseBool, value -> value ? "yes" : "no");
    public static final Format<List<String>> WORDS = Format.of(Formats::splitWords, words -> String.join(" ", words));

    private static final Pattern MEMORY = Pattern.compile("(\\d{1,19})(b|[kmg]b?)?", Pattern.CASE_INSENSITIVE);

    private Formats() {}

    public static Format<Long> number(long min, long max) {
        return Format.of(
                text -> within(Longs.parse(Slice.of(text), "argument couldn't be parsed into an integer"), min, max),
                String::valueOf);
    }

    /** Bytes, with an optional unit: 1k is 1000 and 1kb is 1024. */
    public static Format<Long> memory(long min, long max) {
        return Format.of(text -> within(parseMemory(text), min, max), String::valueOf);
    }

    /** The constant ALLKEYS_LRU is spelled allkeys-lru. */
    public static <E extends Enum<E>> Format<E> choice(Class<E> type) {
        List<E> choices = List.of(type.getEnumConstants());
        return Format.of(
                text -> choices.stream()
                        .filter(choice -> spell(choice).equalsIgnoreCase(text.replace('_', '-')))
                        .findFirst()
                        .orElseThrow(() -> CommandException.error("argument(s) must be one of the following: "
                                + choices.stream().map(Formats::spell).collect(Collectors.joining(", ")))),
                Formats::spell);
    }

    public static String spell(Enum<?> choice) {
        return choice.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static long parseMemory(String text) {
        Matcher match = MEMORY.matcher(text);
        if (match.matches()) {
            String unit = match.group(2) == null ? "b" : match.group(2).toLowerCase(Locale.ROOT);
            BigInteger factor =
                    BigInteger.valueOf(unit.length() == 2 ? 1024 : 1000).pow("bkmg".indexOf(unit.charAt(0)));
            BigInteger bytes = new BigInteger(match.group(1)).multiply(factor);
            if (bytes.bitLength() < Long.SIZE) {
                return bytes.longValue();
            }
        }
        throw CommandException.error("argument must be a memory value");
    }

    /** The path that an option's bytes name. */
    public static Path toPath(String text) {
        try {
            return Path.of(Words.decode(text));
        } catch (InvalidPathException e) {
            throw CommandException.error("argument must be a path: " + e.getReason());
        }
    }

    private static List<String> splitWords(String text) {
        return text.isBlank() ? List.of() : List.of(text.strip().split("\\s+"));
    }

    private static boolean parseBool(String text) {
        if (!text.equalsIgnoreCase("yes") && !text.equalsIgnoreCase("no")) {
            throw CommandException.error("argument must be 'yes' or 'no'");
        }
        return text.equalsIgnoreCase("yes");
    }

    private static long within(long value, long min, long max) {
        if (value < min || value > max) {
            throw CommandException.error("argument must be between " + min + " and " + max + " inclusive");
        }
        return value;
    }
}
