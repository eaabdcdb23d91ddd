package io.slotwright.node.command.admin;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Glob;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** COMMAND and its subcommands. */
final class Introspection {
    private Introspection() {}

    static void register(CommandTable table) {
        table.add(about("COMMAND", -1).runs(call -> describe(call, table.topLevel())));
        table.add(about("COMMAND|COUNT", 2)
                .runs(call -> call.reply().integer(table.topLevel().size())));
        table.add(about("COMMAND|INFO", -2).usage("[<command> ...]").runs(call -> describe(call, asked(call))));
        table.add(about("COMMAND|DOCS", -2)
                .usage("[<command> ...]")
                .runs(call -> CommandDescription.docs(
                        asked(call).stream().filter(Objects::nonNull).toList(), call.reply())));
        table.add(about("COMMAND|LIST", -2)
                .usage("[FILTERBY (MODULE <name>|ACLCAT <category>|PATTERN <pattern>)]")
                .runs(call -> call.reply()
                        .bulks(table.all().stream()
                                .filter(filter(call.args()))
                                .map(Command::name)
                                .toList())));
        table.add(about("COMMAND|GETKEYS", -3).usage("<command> [<arg> ...]").runs(call -> keys(call, false)));
        table.add(about("COMMAND|GETKEYSANDFLAGS", -3)
                .usage("<command> [<arg> ...]")
                .runs(call -> keys(call, true)));
    }

    private static CommandBuilder about(String name, int arity) {
        return command(name, arity).in(Category.CONNECTION).flags(LOADING, STALE);
    }

    private static List<? extends @Nullable Command> asked(Call call) {
        CommandTable table = call.engine().commands();
        return call.args().count() == 2
                ? table.topLevel()
                : IntStream.range(2, call.args().count())
                        .mapToObj(at -> table.named(call.args().text(at)))
                        .toList();
    }

    private static void describe(Call call, List<? extends @Nullable Command> commands) {
        call.reply().array(commands.size());
        for (Command command : commands) {
            if (command == null) {
                call.reply().nil();
            } else {
                CommandDescription.info(command, call.reply());
            }
        }
    }

    private static Predicate<Command> filter(Args args) {
        if (args.count() == 2) {
            return command -> true;
        }
        if (args.count() != 5 || !args.is(2, "FILTERBY")) {
            throw CommandException.syntax();
        }
        return switch (args.keyword(3)) {
            case "MODULE" -> command -> false;
            case "ACLCAT" -> command -> command.categories().stream().anyMatch(category -> args.is(4, category.name()));
            case "PATTERN" -> command -> Glob.matchesIgnoringCase(args.text(4), command.name());
            default -> throw CommandException.syntax();
        };
    }

    private static void keys(Call call, boolean withFlags) {
        Args words = new Args();
        IntStream.range(2, call.args().count()).mapToObj(call::arg).forEach(words::add);
        KeyList keys = findKeys(call.engine().commands().find(words), words);
        Reply reply = call.reply();
        reply.array(keys.count());
        for (int i = 0; i < keys.count(); i++) {
            if (withFlags) {
                reply.array(2);
            }
            reply.bulk(keys.key(i));
            if (withFlags) {
                CommandDescription.labels(keys.flags(i).stream().map(KeyFlag::label), reply);
            }
        }
    }

    private static KeyList findKeys(@Nullable Command command, Args words) {
        if (command == null) {
            throw CommandException.error("Invalid command specified");
        }
        if (command.keySpecs().stream().allMatch(spec -> spec.flags().contains(KeyFlag.NOT_KEY))) {
            throw CommandException.error("The command has no key arguments");
        }
        if (!command.accepts(words.count())) {
            throw CommandException.error("Invalid number of arguments specified for command");
        }
        KeyList keys = new KeyList();
        command.findKeys(words, keys);
        if (keys.count() == 0 && !command.has(Flag.NO_MANDATORY_KEYS)) {
            throw CommandException.error("Invalid arguments specified for command");
        }
        return keys;
    }
}
