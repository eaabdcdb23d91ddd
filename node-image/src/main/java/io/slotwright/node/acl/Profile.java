package io.slotwright.node.acl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.config.Formats;
import io.slotwright.node.engine.Command;
import io.slotwright.node.resp.Args;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A user's passwords and permissions. It never changes once built, so a command sees all of an update or none. */
public final class Profile {
    private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

    private final Supplier<Selector> newSelector;
    private final Set<String> hashes = new LinkedHashSet<>();
    /** The first is the user's own. */
    private final List<Selector> selectors = new ArrayList<>();

    private boolean enabled;
    private boolean passwordless;
    private String payloadFlag = "sanitize-payload";
    private boolean unrestricted;

    /** A user that is off and may do nothing. */
    Profile(Supplier<Selector> newSelector) {
        this.newSelector = newSelector;
        selectors.add(newSelector.get());
    }

    /** This profile with more rules. The words of a selector may come as one or as several. */
    Profile with(List<String> words) {
        Profile next = new Profile(newSelector);
        next.hashes.addAll(hashes);
        next.selectors.clear();
        next.selectors.addAll(selectors);
        next.selectors.set(0, selectors.getFirst().copy());
        next.enabled = enabled;
        next.passwordless = passwordless;
        next.payloadFlag = payloadFlag;
        for (String rule : joinSelectors(words)) {
            try {
                next.apply(rule);
            } catch (CommandException e) {
                throw new RuleException(rule, e.reason());
            }
        }
        next.unrestricted = next.selectors.stream().anyMatch(Selector::allowsEverything);
        return next;
    }

    private static List<String> joinSelectors(List<String> words) {
        List<String> rules = new ArrayList<>();
        int opened = -1;
        for (int i = 0; i < words.size(); i++) {
            if (opened < 0 && !words.get(i).startsWith("(")) {
                rules.add(words.get(i));
                continue;
            }
            opened = opened < 0 ? i : opened;
            if (words.get(i).endsWith(")")) {
                rules.add(String.join(" ", words.subList(opened, i + 1)));
                opened = -1;
            }
        }
        if (opened >= 0) {
            throw CommandException.error(
                    "Unmatched parenthesis in acl selector starting at '" + words.get(opened) + "'.");
        }
        return rules;
    }

    private void apply(String rule) {
        String keyword = rule.toLowerCase(Locale.ROOT);
        switch (keyword) {
            case "" -> {}
            case "on", "off" -> enabled = keyword.equals("on");
            case "sanitize-payload", "skip-sanitize-payload" -> payloadFlag = keyword;
            case "nopass", "resetpass" -> {
                hashes.clear();
                passwordless = keyword.equals("nopass");
            }
            case "clearselectors" -> selectors.subList(1, selectors.size()).clear();
            case "reset" -> {
                List.of("resetpass", "off", "sanitize-payload", "clearselectors")
                        .forEach(this::apply);
                selectors.set(0, newSelector.get());
            }
            default -> applyPrefixed(rule);
        }
    }

    private void applyPrefixed(String rule) {
        String rest = rule.substring(1);
        switch (rule.charAt(0)) {
            case '>', '#' -> {
                hashes.add(rule.startsWith(">") ? hash(rest) : checkedHash(rest));
                passwordless = false;
            }
            case '<', '!' -> {
                if (!hashes.remove(rule.startsWith("<") ? hash(rest) : checkedHash(rest))) {
                    throw CommandException.error("The password you are trying to remove from the user does not exist");
                }
            }
            case '(' -> {
                Selector selector = newSelector.get();
                Formats.WORDS.parse(rest.substring(0, rest.length() - 1)).forEach(selector::apply);
                selectors.add(selector);
            }
            default -> selectors.getFirst().apply(rule);
        }
    }

    private static String checkedHash(String text) {
        if (!HASH.matcher(text).matches()) {
            throw CommandException.error(
                    "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters");
        }
        return text;
    }

    private static String hash(String password) {
        try {
            return HexFormat.of().formatHex(MessageDigest.getInstance("SHA-256").digest(password.getBytes(ISO_8859_1)));
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    /** Its time does not tell how much of a password was right. */
    boolean accepts(String password) {
        byte[] given = hash(password).getBytes(ISO_8859_1);
        boolean matches = passwordless;
        for (String known : hashes) {
            matches |= MessageDigest.isEqual(given, known.getBytes(ISO_8859_1));
        }
        return enabled && matches;
    }

    public boolean isPasswordless() {
        return passwordless;
    }

    /** Whether a connection is this user without asking. */
    boolean isOpen() {
        return enabled && passwordless;
    }

    boolean isUnrestricted() {
        return unrestricted;
    }

    /** Null if the command is allowed. */
    public @Nullable Denial check(Command command, Args args) {
        Denial worst = null;
        for (Selector selector : selectors) {
            Denial denial = selector.check(command, args);
            if (denial == null) {
                return null;
            }
            worst = worst == null || denial.reason().compareTo(worst.reason()) > 0 ? denial : worst;
        }
        return worst;
    }

    boolean allowsChannel(Slice channel, boolean isPattern) {
        return selectors.stream().anyMatch(selector -> selector.allowsChannel(channel, isPattern));
    }

    public List<String> flags() {
        return passwordless
                ? List.of(enabled ? "on" : "off", "nopass", payloadFlag)
                : List.of(enabled ? "on" : "off", payloadFlag);
    }

    public List<String> passwordHashes() {
        return List.copyOf(hashes);
    }

    public List<Selector> selectors() {
        return List.copyOf(selectors);
    }

    /** The rules that make this profile from nothing. Each further selector is one of them. */
    public List<String> describe() {
        List<String> rules = new ArrayList<>(flags());
        hashes.forEach(hash -> rules.add("#" + hash));
        rules.addAll(selectors.getFirst().describe());
        selectors.stream().skip(1).forEach(selector -> rules.add("(" + String.join(" ", selector.describe()) + ")"));
        return rules;
    }
}
