package io.slotwright.node.command.connection;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ALLOW_BUSY;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.NOSCRIPT;
import static io.slotwright.node.engine.Flag.NOT_QUEUED;
import static io.slotwright.node.engine.Flag.NO_AUTH;
import static io.slotwright.node.engine.Flag.STALE;
import static io.slotwright.node.engine.Flag.WHILE_SUBSCRIBED;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Version;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import java.util.List;
import java.util.function.Consumer;

/** PING, ECHO, HELLO, QUIT and RESET. */
public final class ConnectionCommands {
    private ConnectionCommands() {}

    /** Each of {@code resetters} ends a mode that a client can enter, such as being subscribed. */
    public static void register(Engine engine, List<Consumer<Client>> resetters) {
        CommandTable table = engine.commands();
        table.add(connection("PING", -1).flags(WHILE_SUBSCRIBED).runs(ConnectionCommands::ping));
        table.add(connection("ECHO", 2)
                .flags(LOADING, STALE)
                .runs(call -> call.reply().bulk(call.arg(1))));
        table.add(always("HELLO", -1).runs(ConnectionCommands::hello));
        table.add(always("QUIT", -1).flags(NOT_QUEUED, WHILE_SUBSCRIBED).runs(call -> {
            call.client().set(ClientFlag.CLOSE_AFTER_REPLY, true);
            call.reply().ok();
        }));
        table.add(always("RESET", 1).flags(NOT_QUEUED, WHILE_SUBSCRIBED).runs(call -> reset(call, resetters)));
        OwnClientCommands.register(table);
        OtherClientsCommands.register(table);
    }

    private static CommandBuilder connection(String name, int arity) {
        return command(name, arity).in(Category.CONNECTION).flags(FAST);
    }

    private static CommandBuilder always(String name, int arity) {
        return connection(name, arity).flags(NOSCRIPT, LOADING, STALE, NO_AUTH, ALLOW_BUSY);
    }

    private static void ping(Call call) {
        int count = call.args().count();
        if (count > 2) {
            throw CommandException.wrongArity("ping");
        }
        if (call.client().has(ClientFlag.SUBSCRIBED) && call.client().protocol() == 2) {
            call.reply().bulks(List.of("pong", count == 2 ? call.args().text(1) : ""));
        } else if (count == 2) {
            call.reply().bulk(call.arg(1));
        } else {
            call.reply().simple("PONG");
        }
    }

    private static void hello(Call call) {
        Args args = call.args();
        Client client = call.client();
        long protocol = args.count() == 1
                ? client.protocol()
                : Longs.parse(args.get(1), "Protocol version is not an integer or out of range");
        if (protocol != 2 && protocol != 3) {
            throw new CommandException("NOPROTO unsupported protocol version");
        }
        int credentials = 0;
        String name = client.name();
        for (int at = 2; at < args.count(); at++) {
            if (args.is(at, "AUTH") && at + 2 < args.count()) {
                credentials = at + 1;
                at += 2;
            } else if (args.is(at, "SETNAME") && at + 1 < args.count()) {
                name = OwnClientCommands.printable(args.text(++at), "Client names");
            } else {
                throw CommandException.error("Syntax error in HELLO option '" + args.text(at) + "'");
            }
        }
        if (credentials > 0) {
            call.engine().hooks().access().authenticate(client, args.text(credentials), args.get(credentials + 1));
        }
        if (!client.isAuthenticated()) {
            throw new CommandException(
                    "NOAUTH HELLO must be called with the client already authenticated, otherwise the"
                            + " HELLO <proto> AUTH <user> <pass> option can be used to authenticate the client and select the"
                            + " RESP protocol version at the same time");
        }
        client.setName(name);
        client.setProtocol((int) protocol);
        if (call.reply() instanceof RespWriter writer) {
            writer.setProtocol((int) protocol);
        }
        introduce(call.engine(), client, call.reply());
    }

    private static void introduce(Engine engine, Client client, Reply reply) {
        reply.map(engine.isSentinel() ? 6 : 7);
        reply.field("server", "redis");
        reply.field("version", Version.REDIS);
        reply.field("proto", client.protocol());
        reply.field("id", client.id());
        reply.field("mode", engine.mode());
        if (!engine.isSentinel()) {
            reply.field("role", engine.isFollower() ? "replica" : "master");
        }
        reply.bulk("modules");
        reply.array(0);
    }

    private static void reset(Call call, List<Consumer<Client>> resetters) {
        Client client = call.client();
        if (!client.isNormal() || client.has(ClientFlag.FOLLOWER)) {
            throw CommandException.error("can only reset normal client connections");
        }
        boolean hadFeed = client.has(ClientFlag.SUBSCRIBED) || client.has(ClientFlag.MONITOR);
        resetters.forEach(resetter -> resetter.accept(client));
        call.engine().transactions().reset(client);
        for (ClientFlag flag : ClientFlag.values()) {
            client.set(flag, false);
        }
        client.select(0);
        client.setProtocol(2);
        client.setName("");
        call.engine().hooks().access().reset(client);
        // Queued behind the last messages, so that none of them follows the reply.
        if (hadFeed) {
            client.push(reply -> reply.simple("RESET"));
        } else {
            call.reply().simple("RESET");
        }
    }
}
