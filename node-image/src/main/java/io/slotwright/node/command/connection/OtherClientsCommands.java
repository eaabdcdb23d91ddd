package io.slotwright.node.command.connection;

import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.ALL_KEYS;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.engine.Block;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Connection;
import io.slotwright.node.engine.Pauses;
import io.slotwright.node.engine.Suspension;
import io.slotwright.node.resp.Args;
import java.net.SocketAddress;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** CLIENT LIST, KILL, UNBLOCK, PAUSE and UNPAUSE. */
final class OtherClientsCommands {
    private OtherClientsCommands() {}

    static void register(CommandTable table) {
        table.add(admin("LIST", -2)
                .usage("[TYPE (NORMAL|MASTER|REPLICA|PUBSUB)] [ID <id> ...]")
                .runs(OtherClientsCommands::list));
        table.add(admin("KILL", -3)
                .usage("[ID <id>] [TYPE <type>] [USER <name>] [ADDR <ip:port>] [LADDR <ip:port>] [SKIPME (YES|NO)]")
                .runs(OtherClientsCommands::kill));
        table.add(admin("UNBLOCK", -3).usage("<id> [TIMEOUT|ERROR]").runs(OtherClientsCommands::unblock));
        // With every lock, so that no write is still under way when it answers.
        table.add(admin("PAUSE", -3)
                .flags(ALL_KEYS)
                .usage("<milliseconds> [WRITE|ALL]")
                .runs(OtherClientsCommands::pause));
        table.add(admin("UNPAUSE", 2).runs(call -> {
            call.engine().pauses().lift(Pauses.Reason.CLIENT_COMMAND);
            call.reply().ok();
        }));
    }

    private static CommandBuilder admin(String name, int arity) {
        return OwnClientCommands.client(name, arity).flags(ADMIN);
    }

    private static Stream<Client> open(Call call) {
        return call.engine().clients().all().stream()
                .filter(client -> !client.connection().isClosed());
    }

    private static void list(Call call) {
        Args args = call.args();
        Stream<Client> shown = open(call);
        if (args.count() == 4 && args.is(2, "TYPE")) {
            shown = shown.filter(ofType(args, 3));
        } else if (args.count() > 3 && args.is(2, "ID")) {
            shown = IntStream.range(3, args.count())
                    .mapToObj(at -> call.engine().clients().find(Longs.parse(args.get(at), "Invalid client ID")))
                    .filter(Objects::nonNull);
        } else if (args.count() != 2) {
            throw CommandException.syntax();
        }
        call.reply()
                .verbatim(
                        "txt",
                        shown.map(client -> ClientDescription.of(client) + "\n").collect(Collectors.joining()));
    }

    private static Predicate<Client> ofType(Args args, int index) {
        return switch (args.keyword(index)) {
            case "MASTER" -> client -> client.kind() == Client.Kind.PRIMARY;
            case "REPLICA", "SLAVE" -> client -> client.has(ClientFlag.FOLLOWER);
            case "PUBSUB" -> client -> client.has(ClientFlag.SUBSCRIBED);
            case "NORMAL" ->
                client -> client.isNormal() && !client.has(ClientFlag.FOLLOWER) && !client.has(ClientFlag.SUBSCRIBED);
            default -> throw CommandException.error("Unknown client type '" + args.text(index) + "'");
        };
    }

    private static void kill(Call call) {
        Args args = call.args();
        boolean byAddressAlone = args.count() == 3;
        List<Client> victims = open(call)
                .filter(byAddressAlone ? at(Connection::remoteAddress, args.text(2)) : filters(call))
                .toList();
        for (Client victim : victims) {
            if (victim == call.client()) {
                victim.set(ClientFlag.CLOSE_AFTER_REPLY, true);
            } else {
                victim.connection().close();
            }
        }
        if (!byAddressAlone) {
            call.reply().integer(victims.size());
        } else if (victims.isEmpty()) {
            throw CommandException.error("No such client");
        } else {
            call.reply().ok();
        }
    }

    private static Predicate<Client> filters(Call call) {
        Args args = call.args();
        Map<String, Predicate<Client>> filters = new HashMap<>(Map.of("SKIPME", client -> client != call.client()));
        for (int at = 2; at < args.count(); at += 2) {
            if (at + 1 == args.count()) {
                throw CommandException.syntax();
            }
            filters.put(args.keyword(at), filter(call, args.keyword(at), at + 1));
        }
        return client -> filters.values().stream().allMatch(filter -> filter.test(client));
    }

    private static Predicate<Client> filter(Call call, String name, int index) {
        Args args = call.args();
        String value = args.text(index);
        return switch (name) {
            case "ID" -> {
                long id = args.longAt(index, 1, Long.MAX_VALUE, "client-id should be greater than 0");
                yield client -> client.id() == id;
            }
            case "TYPE" -> ofType(args, index);
            case "ADDR" -> at(Connection::remoteAddress, value);
            case "LADDR" -> at(Connection::localAddress, value);
            case "USER" -> {
                if (!call.engine().hooks().access().hasUser(value)) {
                    throw CommandException.error("No such user '" + value + "'");
                }
                yield client -> client.isNormal() && client.userName().equals(value);
            }
            case "SKIPME" ->
                switch (args.keyword(index)) {
                    case "YES" -> client -> client != call.client();
                    case "NO" -> client -> true;
                    default -> throw CommandException.syntax();
                };
            default -> throw CommandException.syntax();
        };
    }

    private static Predicate<Client> at(Function<Connection, SocketAddress> end, String address) {
        return client ->
                ClientDescription.address(end.apply(client.connection())).equals(address);
    }

    private static void unblock(Call call) {
        Args args = call.args();
        if (args.count() > 4) {
            throw CommandTable.badSubcommand(args);
        }
        if (args.count() == 4 && !args.is(3, "TIMEOUT") && !args.is(3, "ERROR")) {
            throw CommandException.error("CLIENT UNBLOCK reason should be TIMEOUT or ERROR");
        }
        Client target = call.engine().clients().find(args.longAt(2));
        Suspension waiting = target == null ? null : target.suspension();
        String error = args.is(3, "ERROR") ? "UNBLOCKED client unblocked via CLIENT UNBLOCK" : null;
        call.reply().integer(waiting != null && waiting.unblock(error));
    }

    private static void pause(Call call) {
        Args args = call.args();
        if (args.count() > 4) {
            throw CommandTable.badSubcommand(args);
        }
        if (args.count() == 4 && !args.is(3, "WRITE") && !args.is(3, "ALL")) {
            throw CommandException.error("CLIENT PAUSE mode must be WRITE or ALL");
        }
        long untilMs = call.nowMs() + Block.parseMillis(args.get(2));
        call.engine().pauses().pause(Pauses.Reason.CLIENT_COMMAND, untilMs, !args.is(3, "WRITE"));
        call.reply().ok();
    }
}
