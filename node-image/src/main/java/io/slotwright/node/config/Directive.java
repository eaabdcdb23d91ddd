package io.slotwright.node.config;

import io.slotwright.node.base.Words;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * One line of a config file, or one flag. The name is in lower case and its current spelling; each character of a word
 * stands for one byte.
 */
public record Directive(String name, List<String> words, String origin) {
    private static final Pattern REPLICA = Pattern.compile("\\breplica(s|of)?\\b");

    /** Names the line but never quotes its value, which may be a password. */
    public ConfigException error(String cause) {
        return new ConfigException(origin + ": " + Words.quoteIfNeeded(name) + ": " + cause);
    }

    /** The current spelling of an option's name, in lower case. */
    public static String canonicalName(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return switch (lower) {
            case "lua-time-limit" -> "busy-reply-threshold";
            case "list-max-ziplist-entries", "list-max-ziplist-value" -> lower;
            default -> lower.replace("slave", "replica").replace("ziplist", "listpack");
        };
    }

    /** The spelling that older releases of Redis used, or the same name. */
    static String olderName(String name) {
        if (name.equals("busy-reply-threshold")) {
            return "lua-time-limit";
        }
        return REPLICA.matcher(name).replaceAll("slave$1").replace("listpack", "ziplist");
    }
}
