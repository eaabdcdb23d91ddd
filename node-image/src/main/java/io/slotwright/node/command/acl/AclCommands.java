package io.slotwright.node.command.acl;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.ALLOW_BUSY;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NO_AUTH;
import static io.slotwright.node.engine.Flag.OFF_LOOP;
import static io.slotwright.node.engine.Flag.SECRET_ARGUMENTS;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.acl.Acl;
import io.slotwright.node.acl.Denial;
import io.slotwright.node.acl.DenialLog;
import io.slotwright.node.acl.Profile;
import io.slotwright.node.acl.Selector;
import io.slotwright.node.acl.Users;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Ids;
import io.slotwright.node.config.Formats;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** AUTH, and the subcommands of ACL. */
public final class AclCommands {
    private static final int MAX_PASSWORD_BITS = 4096;

    private final Acl acl;
    private final Users users;

    private AclCommands(Acl acl) {
        this.acl = acl;
        users = acl.users();
    }

    public static void register(Engine engine, Acl acl) {
        new AclCommands(acl).register(engine.commands());
    }

    private void register(CommandTable table) {
        table.add(command("AUTH", -2)
                .in(Category.CONNECTION)
                .flags(NOSCRIPT, LOADING, STALE, FAST, NO_AUTH, ALLOW_BUSY, SECRET_ARGUMENTS)
                .runs(this::authenticate));
        table.add(open("CAT", -2).usage("[<category>]").runs(AclCommands::categories));
        table.add(open("GENPASS", -2).usage("[<bits>]").runs(AclCommands::generatePassword));
        table.add(open("WHOAMI", 2).runs(call -> call.reply().bulk(call.client().userName())));
        table.add(admin("USERS", 2).runs(call -> call.reply().bulks(users.names())));
        table.add(admin("LIST", 2).runs(call -> call.reply().bulks(users.lines())));
        table.add(admin("GETUSER", 3).usage("<username>").runs(this::getUser));
        table.add(admin("SETUSER", -3)
                .usage("<username> [<rule> ...]")
                .flags(SECRET_ARGUMENTS)
                .runs(call -> {
                    users.set(call.args().text(2), wordsFrom(call, 3), call.client());
                    call.reply().ok();
                }));
        table.add(admin("DELUSER", -3)
                .usage("<username> [<username> ...]")
                .runs(call -> call.reply().integer(users.delete(wordsFrom(call, 2), call.client()))));
        table.add(admin("DRYRUN", -4).usage("<username> <command> [<arg> ...]").runs(this::dryRun));
        table.add(admin("LOG", -2).usage("[<count> | RESET]").runs(this::log));
        table.add(admin("LOAD", 2).flags(OFF_LOOP).runs(call -> {
            users.loadFile(call.client());
            call.reply().ok();
        }));
        table.add(admin("SAVE", 2).flags(OFF_LOOP).runs(call -> {
            users.saveFile();
            call.reply().ok();
        }));
    }

    private static CommandBuilder open(String name, int arity) {
        return command("ACL|" + name, arity).flags(NOSCRIPT, LOADING, STALE);
    }

    private static CommandBuilder admin(String name, int arity) {
        return open(name, arity).flags(ADMIN);
    }

    private static List<String> wordsFrom(Call call, int first) {
        return IntStream.range(first, call.args().count())
                .mapToObj(call.args()::text)
                .toList();
    }

    /** The one argument that some subcommands may have. */
    private static boolean hasArgument(Call call) {
        if (call.args().count() > 3) {
            throw CommandTable.badSubcommand(call.args());
        }
        return call.args().count() == 3;
    }

    private void authenticate(Call call) {
        int count = call.args().count();
        if (count > 3) {
            throw CommandException.syntax();
        }
        if (count == 2 && users.defaultIsPasswordless()) {
            throw CommandException.error("AUTH <password> called without any password configured for the default user."
                    + " Are you sure your configuration is correct?");
        }
        acl.authenticate(call.client(), count == 2 ? "default" : call.args().text(1), call.arg(count - 1));
        call.reply().ok();
    }

    private static void categories(Call call) {
        if (!hasArgument(call)) {
            call.reply().bulks(Stream.of(Category.values()).map(Category::label).toList());
            return;
        }
        Category category = Stream.of(Category.values())
                .filter(candidate -> call.args().is(2, candidate.name()))
                .findFirst()
                .orElseThrow(() -> CommandException.error(
                        "Unknown category '" + call.arg(2).text(128) + "'"));
        call.reply()
                .bulks(call.engine().commands().all().stream()
                        .filter(command -> command.categories().contains(category))
                        .map(Command::name)
                        .toList());
    }

    private static void generatePassword(Call call) {
        long bits = hasArgument(call) ? call.args().longAt(2) : 256;
        if (bits <= 0 || bits > MAX_PASSWORD_BITS) {
            throw CommandException.error(
                    "ACL GENPASS argument must be the number of bits for the output password, a positive number up to "
                            + MAX_PASSWORD_BITS);
        }
        int digits = (int) (bits + 3) / 4;
        call.reply().bulk(HexFormat.of().formatHex(Ids.randomBytes(digits)).substring(0, digits));
    }

    private void getUser(Call call) {
        Reply reply = call.reply();
        Profile profile = users.profile(call.args().text(2));
        if (profile == null) {
            reply.nil();
            return;
        }
        reply.map(6);
        reply.bulk("flags");
        reply.set(profile.flags().size());
        profile.flags().forEach(reply::bulk);
        reply.bulk("passwords");
        reply.bulks(profile.passwordHashes());
        List<Selector> selectors = profile.selectors();
        describe(selectors.getFirst(), reply);
        reply.bulk("selectors");
        reply.array(selectors.size() - 1);
        for (Selector selector : selectors.subList(1, selectors.size())) {
            reply.map(3);
            describe(selector, reply);
        }
    }

    private static void describe(Selector selector, Reply reply) {
        reply.field("commands", String.join(" ", selector.commandRules()));
        reply.field("keys", String.join(" ", selector.keyRules()));
        reply.field("channels", String.join(" ", selector.channelRules()));
    }

    private void dryRun(Call call) {
        String name = call.args().text(2);
        Profile profile = users.profile(name);
        if (profile == null) {
            throw CommandException.error("User '" + name + "' not found");
        }
        Args words = Args.of(wordsFrom(call, 3).toArray());
        Command command = call.engine().commands().find(words);
        if (command == null) {
            throw CommandException.error("Command '" + words.text(0) + "' not found");
        }
        if (!command.accepts(words.count())) {
            throw CommandException.wrongArity(command.name());
        }
        Denial denial = profile.check(command, words);
        if (denial == null) {
            call.reply().ok();
        } else {
            call.reply().bulk(denial.explain(name));
        }
    }

    private void log(Call call) {
        Reply reply = call.reply();
        if (hasArgument(call) && call.args().is(2, "RESET")) {
            acl.log().clear();
            reply.ok();
            return;
        }
        List<DenialLog.Entry> entries =
                acl.log().latest(hasArgument(call) ? call.args().longAt(2) : 10);
        reply.array(entries.size());
        for (DenialLog.Entry entry : entries) {
            reply.map(10);
            reply.field("count", entry.count());
            reply.field("reason", Formats.spell(entry.subject().denial().reason()));
            reply.field("context", Formats.spell(entry.subject().context()));
            reply.field("object", entry.subject().denial().object());
            reply.field("username", entry.subject().user());
            reply.bulk("age-seconds");
            reply.decimal((double) Math.max(0, call.nowMs() - entry.updatedMs()) / 1000);
            reply.field("client-info", entry.client());
            reply.field("entry-id", entry.id());
            reply.field("timestamp-created", entry.createdMs());
            reply.field("timestamp-last-updated", entry.updatedMs());
        }
    }
}
