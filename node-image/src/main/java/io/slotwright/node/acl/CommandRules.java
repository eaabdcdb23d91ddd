package io.slotwright.node.acl;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.resp.Args;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The commands that a selector allows, and the rules that led there. */
final class CommandRules {
    /** A rule for the first covers the second, so one set of rules also serves releases that know only the first. */
    private static final Map<String, String> BULK_FORMS = Map.of("restore-asking", "restore-slots");

    private final CommandTable table;
    private final BitSet allowed = new BitSet();
    /** For rules such as +select|0, by command id. */
    private final Map<Integer, Set<String>> firstArguments = new HashMap<>();

    private final List<String> rules = new ArrayList<>(List.of("-@all"));

    CommandRules(CommandTable table) {
        this.table = table;
    }

    CommandRules copy() {
        CommandRules copy = new CommandRules(table);
        rules.forEach(copy::apply);
        return copy;
    }

    /** Takes a rule that starts with a plus or minus. */
    void apply(String rule) {
        boolean allows = rule.startsWith("+");
        String subject = rule.substring(1).toLowerCase(Locale.ROOT);
        if (subject.equals("@all")) {
            rules.clear();
            table.all().forEach(command -> set(command, allows));
        } else if (subject.startsWith("@")) {
            Category category = Stream.of(Category.values())
                    .filter(candidate -> candidate.label().equals(subject.substring(1)))
                    .findFirst()
                    .orElseThrow(CommandRules::unknown);
            table.all().stream()
                    .filter(command -> command.categories().contains(category))
                    .forEach(command -> setWithSubcommands(command, allows));
        } else {
            applyToCommand(subject, allows);
        }
        rules.removeIf(earlier -> earlier.substring(1).equals(subject) || earlier.startsWith(subject + "|", 1));
        rules.add(rule.charAt(0) + subject);
    }

    private void applyToCommand(String name, boolean allows) {
        Command command = named(name);
        if (command != null) {
            setWithSubcommands(command, allows);
            String bulkForm = BULK_FORMS.get(name);
            if (bulkForm != null) {
                applyToCommand(bulkForm, allows);
            }
            return;
        }
        int bar = name.lastIndexOf('|');
        Command owner = bar < 0 || !allows ? null : named(name.substring(0, bar));
        if (owner != null && owner.parent() != null) {
            throw CommandException.error("Allowing first-arg of a subcommand is not supported");
        }
        if (owner != null && bar == name.length() - 1) {
            throw CommandException.error("Syntax error");
        }
        if (owner == null || !owner.subcommands().isEmpty()) {
            throw unknown();
        }
        firstArguments.computeIfAbsent(owner.id(), unused -> new HashSet<>()).add(name.substring(bar + 1));
    }

    /** By the name that it was declared with, whatever rename-command has made of that. */
    private @Nullable Command named(String name) {
        return table.all().stream()
                .filter(command -> command.name().equals(name))
                .findFirst()
                .orElse(null);
    }

    private static CommandException unknown() {
        return CommandException.error("Unknown command or category name in ACL");
    }

    private void setWithSubcommands(Command command, boolean allows) {
        set(command, allows);
        command.subcommands().forEach(subcommand -> set(subcommand, allows));
    }

    private void set(Command command, boolean allows) {
        allowed.set(command.id(), allows);
        firstArguments.remove(command.id());
    }

    boolean allows(Command command, Args args) {
        return allowed.get(command.id())
                || command.has(Flag.NO_AUTH)
                || (args.count() > 1
                        && firstArguments.getOrDefault(command.id(), Set.of()).stream()
                                .anyMatch(word -> args.is(1, word)));
    }

    boolean allowsAll() {
        return allowed.cardinality() == table.all().size();
    }

    List<String> describe() {
        return List.copyOf(rules);
    }
}
