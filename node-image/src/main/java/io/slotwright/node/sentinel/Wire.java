package io.slotwright.node.sentinel;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Opens and closes an instance's connections, and sends it commands. */
final class Wire {
    static final String HELLO_CHANNEL = "__sentinel__:hello";

    private static final int MAX_PENDING_COMMANDS = 100;
    private static final long REDIAL_MS = 250;

    private final SentinelState state;

    Wire(SentinelState state) {
        this.state = state;
    }

    void keepConnected(Instance instance) {
        dropIfStuck(instance);
        if (state.nowMs < instance.dialAtMs) {
            return;
        }
        if (instance.commands == null) {
            instance.commands = dial(instance);
        }
        if (instance.hellos == null && instance.kind != Instance.Kind.SENTINEL) {
            instance.hellos = dial(instance);
        }
    }

    /** A connection can die without a word, so a silent one is replaced. */
    private void dropIfStuck(Instance instance) {
        long minAgeMs = state.period(Period.MIN_LINK_RECONNECT_PERIOD);
        long patienceMs = instance.group.options.downAfterMs() / 2;
        Connection commands = instance.commands;
        if (commands != null
                && state.since(commands.createdAtMs) > minAgeMs
                && instance.waitingSinceMs != 0
                && state.since(Math.max(instance.waitingSinceMs, instance.answeredAtMs)) > patienceMs) {
            close(commands);
        }
        Connection hellos = instance.hellos;
        // Our own hellos come back on it, so it is never idle for long.
        if (hellos != null
                && state.since(hellos.createdAtMs) > minAgeMs
                && state.since(hellos.activeAtMs) > 3 * state.period(Period.PUBLISH_PERIOD)) {
            close(hellos);
        }
    }

    private Connection dial(Instance instance) {
        Connection connection = new Connection(instance, state.nowMs);
        instance.dialAtMs = state.nowMs + REDIAL_MS;
        state.actions.add(new SentinelEffects.Dial(connection, instance.address));
        return connection;
    }

    void connected(Connection connection, String localIp) {
        Instance instance = connection.instance;
        connection.open = true;
        connection.localIp = localIp;
        boolean peer = instance.kind == Instance.Kind.SENTINEL;
        String user = peer ? state.options.get("sentinel-user") : instance.group.options.text("auth-user");
        String password = peer ? state.peerPassword() : instance.group.options.text("auth-pass");
        if (!password.isEmpty()) {
            send(connection, reply -> {}, user.isEmpty() ? List.of("AUTH", password) : List.of("AUTH", user, password));
        }
        boolean forHellos = connection == instance.hellos;
        String name = "sentinel-" + state.myId.substring(0, 8) + (forHellos ? "-pubsub" : "-cmd");
        send(connection, reply -> {}, List.of("CLIENT", "SETNAME", name));
        if (forHellos) {
            send(connection, reply -> {}, List.of("SUBSCRIBE", HELLO_CHANNEL));
        } else {
            // It may have restarted, so everything is asked afresh.
            instance.pingedAtMs = 0;
            instance.infoAskedAtMs = 0;
            instance.helloSentAtMs = 0;
        }
    }

    /** Returns false, having sent nothing, if the instance is not connected or is far behind with its replies. */
    boolean ask(Instance instance, Consumer<Reply> onReply, String... command) {
        Connection connection = instance.commands;
        if (connection == null || !connection.open || connection.pending.size() >= MAX_PENDING_COMMANDS) {
            return false;
        }
        send(connection, onReply, List.of(command));
        return true;
    }

    /**
     * Gives a server its role, has it remember that, and drops its clients so that they ask a sentinel again.
     *
     * @param primary whom to follow, or null to lead
     */
    boolean assignRole(Instance server, @Nullable Address primary) {
        Connection connection = server.commands;
        if (connection == null || !ask(server, reply -> {}, "MULTI")) {
            return false;
        }
        Address target = primary == null ? null : state.announced(primary);
        List.of(
                        target == null
                                ? List.of("SLAVEOF", "NO", "ONE")
                                : List.of("SLAVEOF", target.host(), Integer.toString(target.port())),
                        List.of("CONFIG", "REWRITE"),
                        List.of("CLIENT", "KILL", "TYPE", "normal"),
                        List.of("CLIENT", "KILL", "TYPE", "pubsub"),
                        List.of("EXEC"))
                .forEach(command -> send(connection, reply -> {}, command));
        server.infoAskedAtMs = 0;
        return true;
    }

    private void send(Connection connection, Consumer<Reply> onReply, List<String> command) {
        Instance instance = connection.instance;
        List<String> words = new ArrayList<>(command);
        if (instance.kind != Instance.Kind.SENTINEL) {
            words.set(0, instance.group.options.commandName(words.getFirst()));
        }
        connection.pending.add(onReply);
        state.actions.add(new SentinelEffects.Send(connection, words));
    }

    void disconnect(Instance instance) {
        close(instance.commands);
        close(instance.hellos);
    }

    private void close(@Nullable Connection connection) {
        if (connection != null && !connection.closed) {
            state.actions.add(new SentinelEffects.Close(connection));
            closed(connection);
        }
    }

    void closed(Connection connection) {
        Instance instance = connection.instance;
        connection.open = false;
        connection.closed = true;
        if (connection == instance.hellos) {
            instance.hellos = null;
        } else if (connection == instance.commands) {
            instance.commands = null;
            if (instance.waitingSinceMs == 0) {
                instance.waitingSinceMs = state.nowMs;
            }
        }
    }
}
