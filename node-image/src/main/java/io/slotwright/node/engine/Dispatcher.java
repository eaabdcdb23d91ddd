package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Stripes;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Takes commands from lookup to reply on one thread at a time: admit, lock, route, run, log the effects, unlock, and
 * serve whoever was blocked on the changed keys. Get one from {@link Engine#dispatcher()}.
 */
public final class Dispatcher implements AutoCloseable {
    /** Replies of this size should leave before another request runs. */
    public static final int GATHERED_REPLY_BYTES = 64 * 1024;

    static final Command SYSTEM_WORK = CommandBuilder.command("system", 1).runs(call -> {});

    final Scout scout;

    private final Engine engine;
    private final Stripes stripes;
    private final Call call;
    private final Client systemClient;
    private final Footprint footprint;
    private final Admission admission;
    private final Runner runner;
    private final BooleanSupplier isBusy;
    private final boolean eventLoop;
    private boolean clockIsStale = true;
    private boolean loggedEffects;

    Dispatcher(Engine engine, boolean eventLoop) {
        this.engine = engine;
        this.eventLoop = eventLoop;
        stripes = engine.store().stripes();
        systemClient = engine.clients().internal(Client.Kind.SYSTEM);
        call = new Call(engine, this, systemClient, engine.stats().newShare());
        footprint = new Footprint(stripes, engine.isClustered());
        admission = new Admission(engine, call);
        scout = new Scout(engine);
        runner = new Runner(engine, call);
        isBusy = () -> engine.busyError() != null;
    }

    /** Looks up a command that is about to run, and notes its keys for {@link #prefetch}. */
    public @Nullable Command scout(Args args) {
        Command command = scout.commandOf(args);
        if (command != null && command.accepts(args.count())) {
            scout.noteKeys(command, args);
        }
        return command;
    }

    /** Starts a batch: loads the scouted keys into the processor's cache together. */
    public void prefetch(Client client) {
        scout.loadKeys(client.database());
        clockIsStale = true;
    }

    /** Ends a batch of commands. */
    public void endBatch() {
        call.handles.release();
        if (loggedEffects) {
            loggedEffects = false;
            engine.hooks().effectLog().endOfBatch();
        }
    }

    public Stats stats() {
        return call.stats;
    }

    /** As the other form, for a command that was not scouted. */
    public boolean execute(Client client, Args args, RespWriter reply) {
        clockIsStale = true;
        return execute(client, engine.commands().find(args), args, reply);
    }

    /**
     * Runs a command and writes its reply, which starts with a dash if it failed. Returns false if the client is
     * suspended instead: then its connection is resumed later. Only a NORMAL client with a connection ever is.
     */
    public boolean execute(Client client, @Nullable Command command, Args args, RespWriter reply) {
        return execute(client, command, args, null, reply);
    }

    /**
     * As the other forms, for a batch's current request. Those that repeat its command and key may run with it, and
     * then the batch is left at the last of them.
     */
    public boolean execute(Client client, Batch batch, RespWriter reply) {
        return execute(client, batch.command(), batch.request(), batch.isRepeated() ? batch : null, reply);
    }

    private boolean execute(
            Client client, @Nullable Command command, Args args, @Nullable Batch repeats, RespWriter reply) {
        int mark = reply.sink().length();
        boolean skipped = !client.isPlain() && client.has(ClientFlag.REPLY_SKIP);
        boolean muted = skipped || (!client.isPlain() && client.has(ClientFlag.FOLLOWER));
        begin(client, command == null ? SYSTEM_WORK : command, args, reply);
        // Skipping the store skips the collector's write barrier.
        if (client.lastCommand != command) {
            client.lastCommand = command;
        }
        client.lastActiveMs = call.nowMs;
        try {
            if (!dispatch(client, command, args, repeats, reply)) {
                return false;
            }
        } catch (CommandException refusal) {
            refuse(client, command, refusal, reply);
        }
        boolean answered = !call.suspended;
        if (!client.isPlain()) {
            settleFlags(client, skipped);
            if (muted || client.has(ClientFlag.REPLY_OFF)) {
                reply.sink().setLength(mark);
            }
        }
        serveBlocked();
        return answered;
    }

    private void begin(Client client, Command command, Args args, RespWriter reply) {
        if (clockIsStale) {
            clockIsStale = false;
            call.nowMs = System.currentTimeMillis();
        }
        reply.setProtocol(client.protocol());
        // These seldom change, and skipping the store skips the collector's write barrier.
        if (call.client != client) {
            call.client = client;
        }
        if (call.reply != reply) {
            call.reply = reply;
        }
        if (call.command != command) {
            call.command = command;
        }
        call.args = args;
        call.suspended = false;
        call.hasWritten = false;
        call.targets = Effects.TO_ALL;
    }

    private void settleFlags(Client client, boolean skipped) {
        if (skipped) {
            client.set(ClientFlag.REPLY_SKIP, false);
        }
        if (client.has(ClientFlag.ASKING)
                && client.transaction == null
                && !call.command.name().equals("asking")) {
            client.set(ClientFlag.ASKING, false);
        }
    }

    /** Returns false if the command is put off, to be executed again from the start. */
    private boolean dispatch(
            Client client, @Nullable Command command, Args args, @Nullable Batch repeats, RespWriter reply) {
        if (command == null) {
            throw engine.commands().unknown(args);
        }
        if (!command.accepts(args.count())) {
            throw CommandException.wrongArity(command.name());
        }
        if (client.isNormal()) {
            admission.beforeLocking(client, command, args);
        }
        call.overMemory = client.isNormal() && engine.memory().isOverLimit() && !makeRoom(client, command, args, reply);
        Transaction queue = command.has(Flag.NOT_QUEUED) ? null : client.transaction;
        if (queue == null && command.has(Flag.OFF_LOOP) && eventLoop) {
            return moveToWorker(client, args, () -> {});
        }
        if (client.transaction != null && command == engine.transactions().exec) {
            engine.transactions().measure(client, footprint);
        } else {
            footprint.measure(command, args);
        }
        try {
            return runLocked(client, command, queue, repeats, reply);
        } catch (Restart restart) {
            return restart(restart, client, command, reply);
        }
    }

    private boolean restart(Restart restart, Client client, Command command, RespWriter reply) {
        if (restart.onWorker) {
            return moveToWorker(client, call.args, restart.afterwards);
        }
        footprint.lockEverything();
        try {
            return runLocked(client, command, null, null, reply);
        } catch (Restart again) {
            return moveToWorker(client, call.args, again.afterwards);
        }
    }

    /** Evicts as running the command would. Returns false if memory stays over the limit. */
    public boolean evictFor(Command command) {
        return command.has(Flag.ALLOW_BUSY)
                || !engine.memory().isOverLimit()
                || engine.memory().makeRoom(this);
    }

    private boolean makeRoom(Client client, Command command, Args args, RespWriter reply) {
        boolean enough = evictFor(command);
        begin(client, command, args, reply);
        return enough;
    }

    private boolean runLocked(
            Client client, Command command, @Nullable Transaction queue, @Nullable Batch repeats, RespWriter reply) {
        boolean normal = client.isNormal();
        long mask = queue != null && !engine.isClustered() ? 0 : footprint.mask();
        if (!normal) {
            stripes.lock(mask);
        } else if (!stripes.lockUnless(mask, isBusy)) {
            throw new CommandException(Objects.requireNonNullElse(engine.busyError(), "BUSY A script is running."));
        }
        locked(client, mask);
        try {
            if (repeats != null && queue == null && normal) {
                return answerRepeats(client, command, repeats, reply);
            }
            if (!admission.underLocks(client, command, footprint, queue != null)) {
                return putOff(client);
            }
            if (queue == null) {
                answer(reply);
            } else {
                engine.transactions().enqueue(call, queue);
            }
            return true;
        } finally {
            unlock();
        }
    }

    /** Repeats share the lock and the lookup of their key. Each is checked, counted and logged by itself. */
    private boolean answerRepeats(Client client, Command command, Batch batch, RespWriter reply) {
        call.handles.startCarrying();
        while (admission.underLocks(client, command, footprint, false)) {
            answer(reply);
            if (!batch.isRepeated() || hasWorkBetweenRequests(client, reply)) {
                return true;
            }
            logEffects();
            batch.advance();
            call.args = batch.request();
            call.hasWritten = false;
            call.overMemory = false;
            admission.beforeLocking(client, command, call.args);
        }
        return putOff(client);
    }

    private boolean hasWorkBetweenRequests(Client client, RespWriter reply) {
        return !client.isPlain()
                || !call.readyKeys.isEmpty()
                || clockIsStale
                || reply.sink().length() >= GATHERED_REPLY_BYTES
                || engine.memory().isOverLimit();
    }

    private void answer(RespWriter reply) {
        int mark = reply.sink().length();
        try {
            runner.run();
        } catch (CommandException e) {
            reply.sink().setLength(mark);
            reply.error(e.text());
        } catch (Restart restart) {
            reply.sink().setLength(mark);
            throw restart;
        }
    }

    private void locked(Client client, long mask) {
        call.heldMask = mask;
        call.recording = client.kind() != Client.Kind.LOADER
                && engine.hooks().effectLog().isActive();
    }

    private void unlock() {
        try {
            call.handles.stopCarrying();
            call.handles.finish();
            logEffects();
        } finally {
            stripes.unlock(call.heldMask);
            call.heldMask = 0;
        }
    }

    void logEffects() {
        if (call.effects.count() > 0) {
            boolean fromPrimary = call.client.kind() == Client.Kind.PRIMARY;
            call.client.lastWritePosition = engine.hooks().effectLog().append(call.effects, fromPrimary);
            call.client.loggedWrites++;
            call.effects.clear();
            loggedEffects = true;
        }
    }

    private void refuse(Client client, @Nullable Command command, CommandException refusal, Reply reply) {
        String error = refusal.text();
        if (command == engine.transactions().exec) {
            error = engine.transactions().abort(client, refusal);
        } else if (client.transaction != null) {
            client.transaction.spoiled = true;
        }
        call.stats.rejected(command, error);
        reply.error(error);
    }

    private boolean putOff(Client client) {
        Args words = call.args.copy();
        Suspension suspension = new Suspension(client, true);
        suspension.whenEnded(engine.pauses()
                .afterwards(
                        footprint.mayWrite(),
                        () -> suspension.finish(() -> client.connection().retry(words))));
        return false;
    }

    private boolean moveToWorker(Client client, Args args, Runnable afterwards) {
        Args words = args.copy();
        Suspension suspension = new Suspension(client, false);
        engine.runOnWorker(worker -> {
            RespWriter reply = new RespWriter(client.protocol());
            boolean answered;
            try {
                answered = worker.execute(client, words, reply);
            } finally {
                afterwards.run();
            }
            if (answered) {
                worker.endBatch();
                suspension.resume(reply.sink().toBytes());
            }
        });
        return false;
    }

    /** Does the server's own work on keys under these locks, logging its effects. The thread must hold no other lock. */
    public void runSystem(long mask, Consumer<Call> work) {
        runAs(systemClient, mask, work);
    }

    /** As {@link #runSystem}, for a client of another kind, such as a LOADER. */
    public void runAs(Client client, long mask, Consumer<Call> work) {
        stripes.lock(mask);
        runLockedAs(client, mask, work);
    }

    /** As {@link #runSystem}, for work that an event loop leaves undone if a script is busy. */
    void runSystemUnlessBusy(long mask, Consumer<Call> work) {
        if (lockUnlessBusy(mask)) {
            runLockedAs(systemClient, mask, work);
        }
    }

    /** An event loop gives up, since it must stay free to kill the script. Other threads wait. */
    boolean lockUnlessBusy(long mask) {
        return stripes.lockUnless(mask, eventLoop ? isBusy : () -> false);
    }

    private void runLockedAs(Client client, long mask, Consumer<Call> work) {
        call.nowMs = System.currentTimeMillis();
        call.client = client;
        call.command = SYSTEM_WORK;
        call.targets = Effects.TO_ALL;
        locked(client, mask);
        try {
            work.accept(call);
        } finally {
            unlock();
        }
        serveBlocked();
    }

    private void serveBlocked() {
        if (!call.readyKeys.isEmpty()) {
            engine.blocked().serveReady(this, call.readyKeys);
        }
    }

    /**
     * Runs a blocked client's command again, and wakes the client unless the command blocks again. Returns false if a
     * busy script is in the way.
     */
    boolean serve(BlockedClients.Waiter waiter, DatabaseKey key) {
        RespWriter reply = new RespWriter(waiter.client.protocol());
        begin(waiter.client, waiter.command, waiter.args, reply);
        if (!lockUnlessBusy(waiter.mask)) {
            return false;
        }
        locked(waiter.client, waiter.mask);
        call.isRetry = true;
        waiter.suspension.beingServed = true;
        try {
            if (engine.blocked().isWorthRetrying(waiter, key) && mayServe(waiter, key, reply)) {
                answer(reply);
            }
            if (reply.sink().length() > 0) {
                // Logged first, so that the reply can be held until the effects are durable.
                logEffects();
                waiter.suspension.resume(reply.sink().toBytes());
            }
            return true;
        } finally {
            call.isRetry = false;
            waiter.suspension.beingServed = waiter.suspension.hasEnded();
            unlock();
        }
    }

    /** Serving is a write like any other: it waits for a pause to end, and a node that may not write refuses it. */
    private boolean mayServe(BlockedClients.Waiter waiter, DatabaseKey key, Reply reply) {
        if (engine.pauses().holds(waiter.command.has(Flag.WRITE))) {
            var unused = engine.pauses().afterwards(true, () -> engine.blocked().serveOnWorker(key));
            return false;
        }
        try {
            admission.checkState(waiter.client, waiter.command);
            return true;
        } catch (CommandException refusal) {
            reply.error(refusal.text());
            return false;
        }
    }

    /** Under every lock. */
    void redirectIfMoved(BlockedClients.Waiter waiter) {
        call.client = waiter.client;
        call.command = waiter.command;
        call.args = waiter.args;
        footprint.measure(waiter.command, waiter.args);
        try {
            admission.route(footprint);
        } catch (CommandException moved) {
            waiter.suspension.resume(reply -> reply.error(moved.text()));
        } finally {
            call.client = systemClient;
        }
    }

    void runFromScript(Command command, Args args, Reply reply) {
        try {
            admission.checkScriptCommand(call.client, command, args, footprint);
        } catch (CommandException refusal) {
            call.stats.rejected(command, refusal.text());
            throw refusal;
        }
        call.inScript = true;
        try {
            runner.runNested(command, args, reply);
        } finally {
            call.inScript = false;
        }
    }

    Admission admission() {
        return admission;
    }

    Runner runner() {
        return runner;
    }

    boolean isEventLoop() {
        return eventLoop;
    }

    void noteTimePassed() {
        clockIsStale = true;
    }

    /** Gives it back for another thread to use. */
    @Override
    public void close() {
        endBatch();
        engine.recycle(this);
    }
}
