package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.Stripes;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * Clients that wait for keys. A thread that changes such a key serves them, longest waiting first, once its command has
 * released its locks and before it runs another.
 *
 * <p>Whoever serves a waiter, times it out or drops it holds that waiter's locks, so exactly one of them happens, and an
 * element is never popped for a client that has already been told it timed out.
 */
public final class BlockedClients implements KeyListener {
    /** Compared by identity. */
    static final class Waiter {
        final Client client;
        final Command command;
        final Args args;
        final long mask;
        final Block block;
        final Suspension suspension;

        Waiter(Call call, Block block) {
            Args retry = block.retry();
            client = call.client();
            command = call.command();
            args = (retry == null ? call.args() : retry).copy();
            mask = call.heldMask;
            this.block = block;
            suspension = new Suspension(client, true);
        }
    }

    private final KeyRegistry<Waiter> waiters = new KeyRegistry<>();
    /** Those of the waiters that a deletion wakes too. Kept for statistics. */
    private final KeyRegistry<Waiter> wokenWhenGone = new KeyRegistry<>();

    private final Engine engine;

    BlockedClients(Engine engine) {
        this.engine = engine;
    }

    public int keyCount() {
        return waiters.keyCount();
    }

    public int wokenWhenGoneKeyCount() {
        return wokenWhenGone.keyCount();
    }

    /** Has the clients that wait for keys in these slots routed again, which redirects them. Returns at once. */
    public void reroute(IntPredicate slots) {
        if (waiters.keyCount() > 0) {
            engine.runOnWorker(dispatcher ->
                    dispatcher.runSystem(engine.store().stripes().all(), call -> {
                        for (DatabaseKey key : waiters.keys()) {
                            if (slots.test(key.slot())) {
                                List.copyOf(waiters.get(key)).forEach(waiter -> dispatcher.redirectIfMoved(waiter));
                            }
                        }
                    }));
        }
    }

    /** Ends every wait that could time out with an error, as when this node becomes a follower. Returns at once. */
    public void unblockAll(String error) {
        for (Client client : engine.clients().all()) {
            Suspension suspension = client.suspension();
            if (suspension != null) {
                suspension.unblock(error);
            }
        }
    }

    void add(Call call, Block block) {
        engine.hooks().keyListeners().add(this);
        Waiter waiter = new Waiter(call, block);
        List<DatabaseKey> keys = block.keys().stream()
                .map(key -> DatabaseKey.of(waiter.client.database(), key))
                .toList();
        List<KeyRegistry<Waiter>> registries =
                block.alsoWhenGone() ? List.of(waiters, wokenWhenGone) : List.of(waiters);
        registries.forEach(registry -> keys.forEach(key -> registry.add(key, waiter)));
        waiter.suspension.guardWith(ending -> engine.runWhenLocked(waiter.mask, ending));
        waiter.suspension.whenEnded(
                () -> registries.forEach(registry -> keys.forEach(key -> registry.remove(key, waiter))));
        waiter.suspension.timeOutAfter(block.timeoutMs(), block.timeoutReply());
    }

    @Override
    public void changed(Call call, int database, Slice key) {
        if (waiters.mayHave(key)) {
            DatabaseKey name = DatabaseKey.of(database, key);
            if (!waiters.get(name).isEmpty()) {
                call.readyKeys.add(name);
            }
        }
    }

    @Override
    public void flushing(Call call, int database) {
        waiters.keys().stream().filter(key -> key.database() == database).forEach(call.readyKeys::add);
    }

    @Override
    public void swapping(Call call, int first, int second) {
        flushing(call, first);
        flushing(call, second);
    }

    /** Holding no lock. Serving one client can make another key ready; each waiter is served at most once. */
    void serveReady(Dispatcher dispatcher, Set<DatabaseKey> ready) {
        while (!ready.isEmpty()) {
            Iterator<DatabaseKey> first = ready.iterator();
            DatabaseKey key = first.next();
            first.remove();
            if (!serve(dispatcher, key)) {
                serveOnWorker(key);
            }
        }
    }

    /** Returns false if a busy script is in the way. */
    private boolean serve(Dispatcher dispatcher, DatabaseKey key) {
        Stripes stripes = engine.store().stripes();
        long mask = stripes.maskOf(key.slot());
        if (!dispatcher.lockUnlessBusy(mask)) {
            return false;
        }
        List<Waiter> inLine;
        try {
            inLine = List.copyOf(waiters.get(key));
        } finally {
            stripes.unlock(mask);
        }
        for (Waiter waiter : inLine) {
            if (!dispatcher.serve(waiter, key)) {
                return false;
            }
        }
        return true;
    }

    void serveOnWorker(DatabaseKey key) {
        engine.runOnWorker(worker -> worker.runSystem(0, later -> later.readyKeys.add(key)));
    }

    /** Under the waiter's locks. */
    boolean isWorthRetrying(Waiter waiter, DatabaseKey key) {
        Entry entry = new Entry();
        boolean found = engine.store()
                .database(key.database())
                .table(key.slot())
                .find(key.name().slice(), entry);
        // The wait of a client that left during a busy script may not have ended yet.
        return !waiter.suspension.hasEnded()
                && !waiter.client.isClosed()
                && !waiter.client.has(ClientFlag.CLOSE_AFTER_REPLY)
                && (waiter.block.alsoWhenGone() || (found && entry.type() == waiter.block.type()));
    }
}
