package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.resp.RespWriter;
import java.util.Objects;
import java.util.Set;

/** MULTI, EXEC, DISCARD, WATCH and UNWATCH. EXEC takes the locks of all queued and watched keys at once. */
public final class Transactions {
    final Command exec;

    private final Engine engine;
    private final Watches watches;

    Transactions(Engine engine) {
        this.engine = engine;
        watches = new Watches(engine);
        exec = declare("EXEC", 1).flags(Flag.NOT_QUEUED, Flag.SKIP_SLOWLOG).runs(this::exec);
    }

    public void register(CommandTable table) {
        table.add(exec);
        table.add(quick("MULTI", 1).flags(Flag.NOT_QUEUED).runs(Transactions::multi));
        table.add(quick("DISCARD", 1).flags(Flag.NOT_QUEUED).runs(this::discard));
        table.add(quick("WATCH", -2)
                .flags(Flag.NOT_QUEUED)
                .keys(1, -1, 1, KeyFlag.RO)
                .runs(this::watch));
        table.add(quick("UNWATCH", 1).runs(this::unwatch));
    }

    private static CommandBuilder declare(String name, int arity) {
        return CommandBuilder.command(name, arity)
                .flags(Flag.NOSCRIPT, Flag.LOADING, Flag.STALE)
                .in(Category.TRANSACTION);
    }

    private static CommandBuilder quick(String name, int arity) {
        return declare(name, arity).flags(Flag.FAST, Flag.ALLOW_BUSY);
    }

    /** Drops the client's queue and watches. */
    public void reset(Client client) {
        client.transaction = null;
        watches.clear(client);
    }

    /** Drops a transaction whose EXEC is refused, and returns the error for it. */
    String abort(Client client, CommandException refusal) {
        reset(client);
        String code = refusal.text().split(" ", 2)[0];
        boolean redirect =
                Set.of("MOVED", "ASK", "TRYAGAIN", "CROSSSLOT", "CLUSTERDOWN").contains(code);
        return redirect ? refusal.text() : "EXECABORT Transaction discarded because of: " + refusal.reason();
    }

    void enqueue(Call call, Transaction queue) {
        if (queue.bytes() > engine.options().maxQueryBytes().get()
                && call.client().isNormal()) {
            throw CommandException.error("the transaction is larger than client-query-buffer-limit");
        }
        if (!queue.spoiled) {
            queue.add(call.command(), call.args());
        }
        call.reply().simple("QUEUED");
    }

    void measure(Client client, Footprint footprint) {
        footprint.clear();
        for (Transaction.Queued queued : Objects.requireNonNull(client.transaction).commands) {
            footprint.add(queued.command(), queued.args());
            // These may take locks of their own, or run scripts that need more of them, and EXEC cannot start again.
            if (queued.command().has(Flag.ADMIN)
                    || queued.command().has(Flag.OFF_LOOP)
                    || queued.command().has(Flag.UNNAMED_KEYS)) {
                footprint.lockEverything();
            }
        }
        Watched watched = client.watched;
        if (watched != null) {
            watched.keys.keySet().forEach(key -> footprint.lockAlso(key.slot()));
        }
    }

    private static void multi(Call call) {
        if (call.client().transaction != null) {
            throw CommandException.error("MULTI calls can not be nested");
        }
        call.client().transaction = new Transaction();
        call.reply().ok();
    }

    private void discard(Call call) {
        if (call.client().transaction == null) {
            throw CommandException.error("DISCARD without MULTI");
        }
        reset(call.client());
        call.reply().ok();
    }

    private void watch(Call call) {
        if (call.client().transaction != null) {
            throw CommandException.error("WATCH inside MULTI is not allowed");
        }
        for (int i = 1; i < call.args().count(); i++) {
            watches.watch(call, call.arg(i));
        }
        call.reply().ok();
    }

    private void unwatch(Call call) {
        watches.clear(call.client());
        call.reply().ok();
    }

    private void exec(Call call) {
        Client client = call.client();
        Transaction queue = client.transaction;
        if (queue == null) {
            throw CommandException.error("EXEC without MULTI");
        }
        try {
            admit(call, queue);
        } catch (CommandException refusal) {
            throw new CommandException(abort(client, refusal));
        }
        boolean broken = watches.isBroken(client, call.nowMs());
        reset(client);
        if (queue.spoiled) {
            throw new CommandException("EXECABORT Transaction discarded because of previous errors.");
        }
        if (broken) {
            call.reply().nilArray();
            return;
        }
        // From here on the transaction cannot be started again.
        call.hasWritten = true;
        call.reply().array(queue.size());
        queue.commands.forEach(queued -> runQueued(call, queued));
    }

    /** The node's state may have changed since the commands were queued; it is all of them or none. */
    private static void admit(Call call, Transaction queue) {
        if (call.client().isNormal()) {
            Admission admission = call.dispatcher().admission();
            for (Transaction.Queued queued : queue.commands) {
                admission.checkMemory(queued.command().has(Flag.DENYOOM));
                admission.checkState(call.client(), queued.command());
            }
        }
    }

    private void runQueued(Call call, Transaction.Queued queued) {
        RespWriter reply = (RespWriter) call.reply();
        int mark = reply.sink().length();
        try {
            checkAccess(call.client(), queued);
            call.targets = Effects.TO_ALL;
            call.dispatcher().runner().runNested(queued.command(), queued.args(), reply);
        } catch (CommandException e) {
            reply.sink().setLength(mark);
            reply.error(e.text());
        }
    }

    private void checkAccess(Client client, Transaction.Queued queued) {
        try {
            if (client.isNormal() && !queued.command().has(Flag.NO_AUTH)) {
                engine.hooks().access().check(client, queued.command(), queued.args(), AccessControl.Context.MULTI);
            }
        } catch (CommandException refusal) {
            throw new CommandException(
                    "NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. "
                            + "This command is no longer allowed for the following reason: "
                            + refusal.text().replaceFirst("^NOPERM ", ""));
        }
    }
}
