package io.slotwright.node.replication;

import io.slotwright.node.base.LinkSecret;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import io.slotwright.node.dataset.CommandReader;
import io.slotwright.node.dataset.Dataset;
import io.slotwright.node.effect.History;
import io.slotwright.node.effect.Journal;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.link.PeerSocket;
import java.io.IOException;
import java.net.UnknownHostException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Following one primary: a thread that connects, syncs and applies, again and again until it is cancelled. It changes
 * the data only under locks and after seeing that it is not cancelled, so cancelling under every lock is final at once.
 */
final class Upstream {
    private static final long FIRST_RETRY_MS = 20;
    private static final long LAST_RETRY_MS = 1000;

    /** The states as ROLE names them. */
    enum State {
        CONNECT,
        CONNECTING,
        SYNC,
        CONNECTED
    }

    /** Whom to follow. With a node id, nobody else who answers at the address. */
    record Primary(String host, int port, @Nullable String nodeId) {
        @Override
        public String toString() {
            return host + ":" + port;
        }
    }

    /** What the link needs from the node's role. */
    interface Owner {
        /** Under every lock. */
        void linkChanged(boolean up);

        /** Under every lock: the primary that was asked to take over has, or certainly has not. */
        void handOverEnded(boolean succeeded);

        void received(long bytes);
    }

    final Primary primary;

    private final Engine engine;
    private final Dataset dataset;
    private final Journal journal;
    private final ReplicationOptions options;
    private final Followers followers;
    private final Owner owner;
    private final Resync resync;
    private final Thread thread;
    private volatile boolean cancelled;
    private volatile State state = State.CONNECT;
    private volatile PeerSocket socket = new PeerSocket();
    private volatile @Nullable Heartbeat heartbeat;
    private volatile long heardMs;
    private boolean handingOver;

    /** Once the request to take over has left, only the other side's answer may end the hand-over. */
    private boolean askedToTakeOver;

    Upstream(
            Engine engine,
            Dataset dataset,
            ReplicationOptions options,
            Followers followers,
            Owner owner,
            Primary primary) {
        this.engine = engine;
        this.dataset = dataset;
        this.options = options;
        this.followers = followers;
        this.owner = owner;
        this.primary = primary;
        journal = dataset.journal();
        resync = new Resync(engine, dataset, () -> !cancelled);
        thread = Threads.named("follow").newThread(this::run);
    }

    void start(boolean askToTakeOver) {
        handingOver = askToTakeOver;
        thread.start();
    }

    /** Needs every lock. */
    void cancel() {
        abandon();
        resync.discardUnfinished();
    }

    /** For a server that stops. */
    void abandon() {
        cancelled = true;
        socket.close();
        LockSupport.unpark(thread);
    }

    void closeIfStuck(long nowMs) {
        socket.closeIfStuck(nowMs);
    }

    State state() {
        return state;
    }

    long heardMs() {
        return heardMs;
    }

    void synced() {
        Heartbeat current = heartbeat;
        if (current != null) {
            current.synced();
        }
    }

    private void run() {
        // The server ends its own LOADING state at start, which must not happen in the middle of ours.
        while (engine.isLoading() && !cancelled) {
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(1));
        }
        String lastFailure = "";
        long retryMs = FIRST_RETRY_MS;
        while (!cancelled) {
            String failure = attempt();
            if (state == State.CONNECTED) {
                retryMs = FIRST_RETRY_MS;
                lastFailure = "";
            }
            // A snapshot is costly for the primary, so one that failed is not asked for again at once.
            retryMs = state == State.SYNC ? LAST_RETRY_MS : retryMs;
            whileFollowing(this::linkLost);
            if (!cancelled && !failure.equals(lastFailure)) {
                Log.warning("No link to the primary " + primary + ": " + failure);
            }
            lastFailure = failure;
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(retryMs));
            retryMs = Math.min(LAST_RETRY_MS, retryMs * 2);
        }
    }

    private void linkLost() {
        resync.discardUnfinished();
        boolean wasUp = state == State.CONNECTED;
        state = State.CONNECT;
        if (wasUp) {
            owner.linkChanged(false);
        }
        if (handingOver && !askedToTakeOver) {
            owner.handOverEnded(false);
        }
    }

    private void whileFollowing(Runnable change) {
        dataset.exclusively(() -> {
            if (!cancelled) {
                change.run();
            }
        });
    }

    /** Returns why it ended. */
    private String attempt() {
        try (PeerSocket current = new PeerSocket()) {
            socket = current;
            if (!cancelled) {
                follow(current, greet(current));
            }
            return "the primary closed the connection";
        } catch (IOException failure) {
            return failure instanceof UnknownHostException
                    ? "its name is unknown"
                    : String.valueOf(failure.getMessage());
        } catch (RuntimeException bug) {
            Log.warning("Internal error in the link to the primary", bug);
            // Part of a batch may be applied and not counted, so the offset no longer describes the data.
            whileFollowing(() -> {
                followers.dropAll();
                journal.restart(History.fresh(0));
            });
            return "an internal error";
        }
    }

    private PrimaryLink greet(PeerSocket current) throws IOException {
        state = State.CONNECTING;

        current.connect(
                primary.host(), primary.port(), Math.min(options.timeoutMs(), 5 * LAST_RETRY_MS), options::secure);
        current.setTimeout(options.timeoutMs());
        PrimaryLink link = new PrimaryLink(current);
        link.logIn(options.user.get(), options.password.get());
        LinkSecret secret = options.secret();
        if (secret != null) {
            link.prove(secret);
        }
        if (primary.nodeId() != null) {
            link.requireNodeId(primary.nodeId());
        }

        link.introduce(options.announcedHost.get(), options.ownPort());
        return link;
    }

    private void follow(PeerSocket current, PrimaryLink link) throws IOException {
        PrimaryLink.Start start = psync(link);
        try (Heartbeat beat = new Heartbeat(link, journal)) {
            heartbeat = beat;
            if (start.full()) {
                state = State.SYNC;
                owner.received(resync.run(link, start));
            }
            whileFollowing(() -> linkUp(start));
            beat.beginAcknowledging();
            try (Applier applier = new Applier(engine, journal, current, () -> !cancelled)) {
                CommandReader reader = link.commands();
                while (reader.fill() && !cancelled) {
                    heardMs = System.currentTimeMillis();
                    long before = reader.offset();
                    applier.applyAll(reader, beat);
                    owner.received(reader.offset() - before);
                    current.setTimeout(options.timeoutMs());
                }
            }
        }
    }

    private PrimaryLink.Start psync(PrimaryLink link) throws IOException {
        boolean askedBefore = askedToTakeOver;
        askedToTakeOver = handingOver;
        try {
            PrimaryLink.Start start = link.psync(journal.history(), handingOver);
            if (handingOver) {
                handingOver = false;
                whileFollowing(() -> owner.handOverEnded(true));
            }
            return start;
        } catch (PrimaryLink.RefusedException refusal) {
            askedToTakeOver = askedBefore;
            throw refusal;
        }
    }

    private void linkUp(PrimaryLink.Start start) {
        if (!journal.lineage().id().equals(start.id())) {
            journal.rename(start.id());
            // They resume at once, and learn the new id as they do.
            followers.dropAll();
        }
        heardMs = System.currentTimeMillis();
        state = State.CONNECTED;
        owner.linkChanged(true);
        Log.notice("In sync with the primary " + primary
                + (start.full() ? " after a full sync" : " after a partial sync"));
    }
}
