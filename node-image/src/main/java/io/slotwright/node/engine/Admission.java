package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.resp.Args;
import java.util.Objects;

/** The reasons to refuse a client's command, in the order in which Redis tries them. */
final class Admission {
    private final Engine engine;
    private final Hooks hooks;
    private final Call call;
    private final Footprint nested;

    Admission(Engine engine, Call call) {
        this.engine = engine;
        this.call = call;
        hooks = engine.hooks();
        nested = new Footprint(engine.store().stripes(), engine.isClustered());
    }

    /** What needs no lock. */
    void beforeLocking(Client client, Command command, Args args) {
        if (!client.isAuthenticated() && !command.has(Flag.NO_AUTH)) {
            throw new CommandException("NOAUTH Authentication required.");
        }
        if (command.has(Flag.PROTECTED)
                && !engine.options().debugAudience().get().includes(client)) {
            throw CommandException.error(
                    "DEBUG command not allowed. If the enable-debug-command option is set to \"local\","
                            + " you can run it from a local connection, otherwise you need to set this option in the"
                            + " configuration file, and then restart the server.");
        }
        boolean inTransaction = client.transaction != null;
        if (inTransaction && command.has(Flag.NO_MULTI)) {
            throw CommandException.error("Command not allowed inside a transaction");
        }
        if (!command.has(Flag.NO_AUTH)) {
            hooks.access()
                    .check(
                            client,
                            command,
                            args,
                            inTransaction ? AccessControl.Context.MULTI : AccessControl.Context.TOPLEVEL);
        }
        if (!client.isPlain()) {
            checkClientState(client, command);
        }
        // A cluster node that is loading still redirects, so its refusal comes after the routing.
        if (hooks.router() == null) {
            checkNotLoading(command);
        }
        String busy = engine.busyError();
        if (busy != null && !command.has(Flag.ALLOW_BUSY)) {
            throw new CommandException(busy);
        }
    }

    private static void checkClientState(Client client, Command command) {
        if (client.has(ClientFlag.SUBSCRIBED) && client.protocol() == 2 && !command.has(Flag.WHILE_SUBSCRIBED)) {
            throw CommandException.error("Can't execute '" + command.name()
                    + "': only (P|S)SUBSCRIBE / (P|S)UNSUBSCRIBE / PING / QUIT / RESET are allowed in this context");
        }
        boolean onKeyspace = command.has(Flag.WRITE) || command.has(Flag.READONLY) || command.has(Flag.MAY_REPLICATE);
        if (onKeyspace && (client.has(ClientFlag.FOLLOWER) || client.has(ClientFlag.MONITOR))) {
            throw CommandException.error("Replica can't interact with the keyspace");
        }
    }

    private void checkNotLoading(Command command) {
        if (engine.isLoading() && !command.has(Flag.LOADING)) {
            throw CommandException.loading();
        }
    }

    /** Returns false if a pause holds the command. */
    boolean underLocks(Client client, Command command, Footprint footprint, boolean queued) {
        if (client.isNormal()) {
            // Routing first: whoever sees a new route then also sees the pause that was set before it.
            route(footprint);
            if (engine.pauses().holds(footprint.mayWrite())
                    && client.hasConnection()
                    && !client.has(ClientFlag.FOLLOWER)) {
                return false;
            }
            checkMemory(command.has(Flag.DENYOOM) || queued);
            checkState(client, command);
        } else if (client.kind() == Client.Kind.IMPORTER) {
            Objects.requireNonNull(client.attachment(Gate.class)).admit(client, command);
        }
        return true;
    }

    void route(Footprint footprint) {
        Router router = hooks.router();
        if (router != null && (footprint.slot() != Footprint.NO_SLOT || footprint.takesEverything())) {
            try {
                router.route(call, footprint);
            } catch (CommandException refusal) {
                if (!refusal.text().startsWith("MOVED")) {
                    checkNotLoading(call.command());
                }
                throw refusal;
            }
        }
    }

    void checkMemory(boolean needsMemory) {
        if (call.overMemory && needsMemory) {
            throw new CommandException("OOM command not allowed when used memory > 'maxmemory'.");
        }
    }

    /** The node's state, which changes only under the locks or is followed by taking them all. */
    void checkState(Client client, Command command) {
        checkNotLoading(command);
        if (command.has(Flag.WRITE)) {
            if (engine.isFollower() && engine.options().followerReadOnly().get()) {
                throw new CommandException("READONLY You can't write against a read only replica.");
            }
            for (Gate gate : hooks.writeGates().members()) {
                gate.admit(client, command);
            }
        }
        for (Gate gate : hooks.gates().members()) {
            gate.admit(client, command);
        }
    }

    /** A script's command may use only the locks that the script holds. */
    void checkScriptCommand(Client client, Command command, Args args, Footprint script) {
        if (client.isNormal()) {
            hooks.access().check(client, command, args, AccessControl.Context.LUA);
            checkState(client, command);
        }
        if (!engine.isClustered()) {
            return;
        }
        nested.measure(command, args);
        boolean otherSlot = script.slot() != Footprint.NO_SLOT
                && nested.slot() != Footprint.NO_SLOT
                && nested.slot() != script.slot();
        if (otherSlot || nested.isCrossSlot()) {
            throw CommandException.error("Script attempted to access keys that do not hash to the same slot");
        }
        if (nested.takesEverything()
                && call.heldMask != engine.store().stripes().all()) {
            if (!call.hasWritten) {
                throw new Restart(false);
            }
            throw CommandException.error(
                    "A script that names keys may call '" + command + "' only before its first write");
        }
        if (client.isNormal() && !namesAll(script, nested)) {
            routeUnnamedKeys();
        }
    }

    private void routeUnnamedKeys() {
        try {
            route(nested);
        } catch (CommandException elsewhere) {
            throw CommandException.error("Script attempted to access a non local key in a cluster node");
        }
    }

    /** Named keys were routed when the script began, and it may since have deleted them. */
    private static boolean namesAll(Footprint script, Footprint command) {
        for (int i = 0; i < command.keyCount(); i++) {
            boolean named = false;
            for (int j = 0; j < script.keyCount() && !named; j++) {
                named = script.key(j).contentEquals(command.key(i));
            }
            if (!named) {
                return false;
            }
        }
        return true;
    }
}
