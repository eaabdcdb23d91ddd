package io.slotwright.node.acl;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Glob;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** One set of commands, keys and channels. A command is allowed if one selector allows all of it. */
public final class Selector {
    private static final int READ = 1;
    private static final int WRITE = 2;
    private static final Blob ANY = Blob.of("*");
    private static final Pattern KEY_RULE = Pattern.compile("(?is)(?:%([RW]+))?~(.*)");
    private static final ThreadLocal<KeyList> FOUND_KEYS = ThreadLocal.withInitial(KeyList::new);

    private final CommandRules commands;
    /** Each pattern, with READ and WRITE. */
    private final Map<Blob, Integer> keys = new LinkedHashMap<>();

    private final Set<Blob> channels = new LinkedHashSet<>();

    Selector(CommandRules commands) {
        this.commands = commands;
    }

    Selector copy() {
        Selector copy = new Selector(commands.copy());
        copy.keys.putAll(keys);
        copy.channels.addAll(channels);
        return copy;
    }

    /** Only until its user is published. */
    void apply(String rule) {
        switch (rule.toLowerCase(Locale.ROOT)) {
            case "allkeys", "~*" -> {
                keys.clear();
                keys.put(ANY, READ | WRITE);
            }
            case "allchannels", "&*" -> {
                channels.clear();
                channels.add(ANY);
            }
            case "resetkeys" -> keys.clear();
            case "resetchannels" -> channels.clear();
            case "allcommands" -> commands.apply("+@all");
            case "nocommands" -> commands.apply("-@all");
            default -> applyPrefixed(rule);
        }
    }

    private void applyPrefixed(String rule) {
        // A space or line break would become a rule or user of its own once the ACL is saved.
        if (rule.isEmpty()
                || rule.chars()
                        .anyMatch(letter -> letter == 0 || letter == ' ' || (letter >= '\t' && letter <= '\r'))) {
            throw CommandException.error("Syntax error");
        }
        Matcher key = KEY_RULE.matcher(rule);
        if (key.matches()) {
            refuseAfterAll(hasAllKeys(READ | WRITE), "allkeys", "resetkeys", "patterns");
            String use = Objects.requireNonNullElse(key.group(1), "RW").toUpperCase(Locale.ROOT);
            keys.merge(
                    Blob.of(key.group(2)),
                    (use.contains("R") ? READ : 0) | (use.contains("W") ? WRITE : 0),
                    (old, added) -> old | added);
        } else if (rule.startsWith("&")) {
            refuseAfterAll(channels.contains(ANY), "allchannels", "resetchannels", "channels");
            channels.add(Blob.of(rule.substring(1)));
        } else if (rule.startsWith("+") || rule.startsWith("-")) {
            commands.apply(rule);
        } else {
            throw CommandException.error("Syntax error");
        }
    }

    private static void refuseAfterAll(boolean hasAll, String flag, String reset, String things) {
        if (hasAll) {
            throw CommandException.error("Adding a pattern after the * pattern (or the '" + flag
                    + "' flag) is not valid and does not have any effect. Try '" + reset
                    + "' to start with an empty list of " + things);
        }
    }

    boolean allowsEverything() {
        return commands.allowsAll() && hasAllKeys(READ | WRITE) && channels.contains(ANY);
    }

    boolean readsAllKeys() {
        return hasAllKeys(READ);
    }

    private boolean hasAllKeys(int use) {
        Integer granted = keys.get(ANY);
        return granted != null && (granted & use) == use;
    }

    @Nullable
    Denial check(Command command, Args args) {
        if (!commands.allows(command, args)) {
            return new Denial(Denial.Reason.COMMAND, command.name());
        }
        Denial denial = hasAllKeys(READ | WRITE) ? null : checkKeys(command, args);
        return denial != null || !command.has(Flag.PUBSUB) ? denial : checkChannels(command, args);
    }

    private @Nullable Denial checkKeys(Command command, Args args) {
        KeyList found = FOUND_KEYS.get();
        try {
            command.findKeys(args, found);
            if (found.takeWholeSlots() != null) {
                return new Denial(Denial.Reason.KEY, ANY.slice().text());
            }
            for (int i = 0; i < found.count(); i++) {
                if (!found.flags(i).contains(KeyFlag.NOT_KEY) && !allowsKey(found.key(i), useOf(found.flags(i)))) {
                    return new Denial(Denial.Reason.KEY, found.key(i).text(DenialLog.MAX_TEXT_BYTES));
                }
            }
            return null;
        } finally {
            found.clear();
        }
    }

    private static int useOf(Set<KeyFlag> flags) {
        boolean writes =
                flags.contains(KeyFlag.UPDATE) || flags.contains(KeyFlag.INSERT) || flags.contains(KeyFlag.DELETE);
        return (flags.contains(KeyFlag.ACCESS) ? READ : 0) | (writes ? WRITE : 0);
    }

    private boolean allowsKey(Slice key, int use) {
        for (Map.Entry<Blob, Integer> pattern : keys.entrySet()) {
            if ((pattern.getValue() & use) == use
                    && Glob.matches(pattern.getKey().slice(), key)) {
                return true;
            }
        }
        return false;
    }

    private @Nullable Denial checkChannels(Command command, Args args) {
        int last = switch (command.name()) {
            case "publish", "spublish" -> 1;
            case "subscribe", "ssubscribe", "psubscribe" -> args.count() - 1;
            default -> 0;
        };
        for (int i = 1; i <= last; i++) {
            if (!allowsChannel(args.get(i), command.name().equals("psubscribe"))) {
                return new Denial(Denial.Reason.CHANNEL, args.get(i).text(DenialLog.MAX_TEXT_BYTES));
            }
        }
        return null;
    }

    /** A pattern is allowed only if the very same one was granted. */
    boolean allowsChannel(Slice channel, boolean isPattern) {
        return channels.contains(ANY)
                || channels.stream()
                        .anyMatch(granted -> isPattern
                                ? granted.slice().contentEquals(channel)
                                : Glob.matches(granted.slice(), channel));
    }

    public List<String> commandRules() {
        return commands.describe();
    }

    public List<String> keyRules() {
        return keys.entrySet().stream()
                .map(key -> switch (key.getValue()) {
                            case READ -> "%R~";
                            case WRITE -> "%W~";
                            default -> "~";
                        }
                        + key.getKey())
                .toList();
    }

    public List<String> channelRules() {
        return channels.stream().map(channel -> "&" + channel).toList();
    }

    List<String> describe() {
        List<String> rules = new ArrayList<>(keyRules());
        if (!channels.contains(ANY)) {
            rules.add("resetchannels");
        }
        rules.addAll(channelRules());
        rules.addAll(commandRules());
        return rules;
    }
}
