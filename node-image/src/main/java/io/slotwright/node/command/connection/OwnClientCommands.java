package io.slotwright.node.command.connection;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Words;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.resp.Args;

/** The CLIENT subcommands that concern the caller alone. */
final class OwnClientCommands {
    private OwnClientCommands() {}

    static void register(CommandTable table) {
        table.add(
                client("ID", 2).runs(call -> call.reply().integer(call.client().id())));
        table.add(client("INFO", 2)
                .runs(call -> call.reply().verbatim("txt", ClientDescription.of(call.client()) + "\n")));
        table.add(client("GETNAME", 2).runs(call -> {
            String name = call.client().name();
            call.reply().bulkOrNil(name.isEmpty() ? null : name);
        }));
        table.add(client("SETNAME", 3).usage("<name>").runs(call -> {
            call.client().setName(printable(call.args().text(2), "Client names"));
            call.reply().ok();
        }));
        table.add(client("SETINFO", 4).usage("(LIB-NAME|LIB-VER) <value>").runs(OwnClientCommands::setInfo));
        table.add(client("REPLY", 3).usage("(ON|OFF|SKIP)").runs(OwnClientCommands::setReplies));
        table.add(client("NO-EVICT", 3).flags(ADMIN).usage("(ON|OFF)").runs(call -> toggle(call, ClientFlag.NO_EVICT)));
        table.add(client("NO-TOUCH", 3).usage("(ON|OFF)").runs(call -> toggle(call, ClientFlag.NO_TOUCH)));
    }

    static CommandBuilder client(String name, int arity) {
        return command("CLIENT|" + name, arity).in(Category.CONNECTION).flags(NOSCRIPT, LOADING, STALE);
    }

    /** Anything else could forge a field or a line of CLIENT LIST. */
    static String printable(String text, String what) {
        if (!text.isEmpty() && !Words.isPrintableWord(text)) {
            throw CommandException.error(what + " cannot contain spaces, newlines or special characters.");
        }
        return text;
    }

    private static void setInfo(Call call) {
        Args args = call.args();
        ClientDescription.Details details = ClientDescription.details(call.client());
        switch (args.keyword(2)) {
            case "LIB-NAME" -> details.libraryName = printable(args.text(3), args.text(2));
            case "LIB-VER" -> details.libraryVersion = printable(args.text(3), args.text(2));
            default -> throw CommandException.error("Unrecognized option '" + args.text(2) + "'");
        }
        call.reply().ok();
    }

    private static void setReplies(Call call) {
        Client client = call.client();
        if (call.isNested() && !call.args().is(2, "ON")) {
            throw CommandException.error("Command not allowed inside a transaction");
        }
        switch (call.args().keyword(2)) {
            case "ON" -> {
                client.set(ClientFlag.REPLY_OFF, false);
                call.reply().ok();
            }
            case "OFF" -> client.set(ClientFlag.REPLY_OFF, true);
            case "SKIP" -> client.set(ClientFlag.REPLY_SKIP, !client.has(ClientFlag.REPLY_OFF));
            default -> throw CommandException.syntax();
        }
    }

    private static void toggle(Call call, ClientFlag flag) {
        if (!call.args().is(2, "ON") && !call.args().is(2, "OFF")) {
            throw CommandException.syntax();
        }
        call.client().set(flag, call.args().is(2, "ON"));
        call.reply().ok();
    }
}
