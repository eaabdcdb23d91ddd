package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Every command of this server. Filled while the server is constructed, and only read afterwards. */
public final class CommandTable {
    private static final int MAX_QUOTED_BYTES = 128;

    private final NameIndex topLevel = new NameIndex();
    private final List<Command> byId = new ArrayList<>();

    /** A subcommand's container and its HELP are made for it, unless the container was added before. */
    public void add(Command command) {
        int bar = command.name().indexOf('|');
        if (bar < 0) {
            topLevel.put(command.name(), command);
        } else {
            Command container = container(command.name().substring(0, bar));
            command.parent = container;
            container.subcommands.put(command.name().substring(bar + 1), command);
        }
        command.id = byId.size();
        byId.add(command);
        Command container = command.parent;
        if (container != null && container.subcommands.find(Slice.of("help")) == null) {
            addHelp(container, command);
        }
    }

    private Command container(String name) {
        Command container = topLevel.find(Slice.of(name));
        if (container == null) {
            container = CommandBuilder.command(name, -2).runs(call -> {
                throw CommandException.wrongArity(name);
            });
            add(container);
        }
        return container;
    }

    private void addHelp(Command container, Command sibling) {
        Set<Category> topics = EnumSet.of(Category.KEYSPACE, Category.STREAM, Category.CONNECTION, Category.SCRIPTING);
        topics.retainAll(sibling.categories());
        add(CommandBuilder.command(container.name() + "|help", 2)
                .flags(Flag.LOADING, Flag.STALE)
                .in(topics.toArray(new Category[0]))
                .runs(call -> help(container, call.reply())));
    }

    private static void help(Command container, Reply reply) {
        List<Command> subcommands = container.subcommands();
        reply.array(subcommands.size() + 1);
        reply.simple(container.name().toUpperCase(Locale.ROOT)
                + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:");
        for (Command subcommand : subcommands) {
            String name =
                    subcommand.name().substring(container.name().length() + 1).toUpperCase(Locale.ROOT);
            reply.simple((name + " " + subcommand.usage()).strip());
        }
    }

    /** Makes a command answer to another name, or to none if that is empty. */
    public void rename(String name, String newName) {
        Command command = topLevel.find(Slice.of(name));
        if (command == null) {
            throw CommandException.error("No such command in rename-command");
        }
        topLevel.remove(name.toLowerCase(Locale.ROOT));
        if (topLevel.find(Slice.of(newName)) != null) {
            throw CommandException.error("Target command name already exists");
        }
        if (!newName.isEmpty()) {
            topLevel.put(newName.toLowerCase(Locale.ROOT), command);
        }
    }

    /** The command or subcommand that these words call, whatever their number. */
    public @Nullable Command find(Args args) {
        Command command = topLevel.find(args.get(0));
        return command == null || command.subcommands.isEmpty() || args.count() == 1
                ? command
                : command.subcommands.find(args.get(1));
    }

    /** By its full name: "get" or "config|get". */
    public @Nullable Command named(String fullName) {
        String[] parts = fullName.split("\\|", -1);
        Command command = parts.length > 2 ? null : find(Args.of((Object[]) parts));
        return command == null || (parts.length == 2 && command.parent == null) ? null : command;
    }

    /** Redis's error for words that {@link #find} knows nothing of. */
    public CommandException unknown(Args args) {
        if (topLevel.find(args.get(0)) != null) {
            return CommandException.error("unknown subcommand '" + args.get(1).text(MAX_QUOTED_BYTES) + "'. Try "
                    + args.keyword(0) + " HELP.");
        }
        StringBuilder quoted = new StringBuilder();
        for (int i = 1; i < args.count() && quoted.length() < MAX_QUOTED_BYTES; i++) {
            String word = args.get(i).text(MAX_QUOTED_BYTES - quoted.length());
            quoted.append('\'').append(word).append("' ");
        }
        return CommandException.error(
                "unknown command '" + args.get(0).text(MAX_QUOTED_BYTES) + "', with args beginning with: " + quoted);
    }

    /** Redis's error for a subcommand whose arguments make no sense. */
    public static CommandException badSubcommand(Args args) {
        return CommandException.error("unknown subcommand or wrong number of arguments for '"
                + args.get(1).text(MAX_QUOTED_BYTES) + "'. Try " + args.keyword(0) + " HELP.");
    }

    public List<Command> topLevel() {
        return topLevel.all();
    }

    /** Commands and subcommands, each at the index of its id. */
    public List<Command> all() {
        return Collections.unmodifiableList(byId);
    }
}
