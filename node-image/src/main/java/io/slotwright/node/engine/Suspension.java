package io.slotwright.node.engine;

import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A client that waits for its reply, while the rest of its pipeline waits behind it. Any thread may end the wait; the
 * first to do so wins.
 */
public final class Suspension {
    private static final byte[] NO_REPLY = {};

    private final Client client;
    private final boolean blocking;
    private final CompletableFuture<Boolean> ended = new CompletableFuture<>();
    private volatile @Nullable Consumer<Reply> timeoutReply;
    /** While another thread runs the command again, and from then on if that gave the reply. */
    volatile boolean beingServed;

    /** Wraps each attempt to end the wait from outside, so that it cannot overlap with serving the client. */
    private Consumer<Runnable> guard = Runnable::run;

    Suspension(Client client, boolean blocking) {
        this.client = client;
        this.blocking = blocking;
        client.suspension = this;
    }

    /** Whether it waits for others, as opposed to having its command run on a worker. */
    public boolean isBlocking() {
        return blocking;
    }

    /** Whether a push may go out now. An invalidation must not overtake the reply that is being written. */
    public boolean admitsPushes() {
        return blocking && !beingServed;
    }

    public boolean hasEnded() {
        return ended.isDone();
    }

    /** Gives the reply. The content is written at once, on this thread. */
    public void resume(Consumer<Reply> reply) {
        if (!hasEnded()) {
            resume(RespWriter.encode(client.protocol(), reply));
        }
    }

    void resume(byte[] reply) {
        finish(() -> client.connection().resume(reply));
    }

    /** Ends the wait, and continues on the client's own thread. */
    void finish(Runnable continuation) {
        if (ended.complete(true)) {
            client.connection().execute(() -> {
                client.suspension = null;
                continuation.run();
            });
        }
    }

    /** Gives this reply after so long (0 is never), or on CLIENT UNBLOCK. */
    public Suspension timeOutAfter(long delayMs, Consumer<Reply> reply) {
        timeoutReply = reply;
        if (delayMs > 0) {
            Future<?> timer = client.connection().schedule(() -> interrupt(reply), delayMs);
            whenEnded(() -> timer.cancel(false));
        }
        return this;
    }

    /** Runs on the thread that ends the wait, however it ends: also when the client goes away. */
    public Suspension whenEnded(Runnable cleanUp) {
        var unused = ended.thenRun(cleanUp);
        return this;
    }

    /** Ends a wait that has a timeout reply, with that reply or with an error. Returns whether it is such a wait. */
    public boolean unblock(@Nullable String error) {
        Consumer<Reply> onTimeout = timeoutReply;
        if (onTimeout == null || hasEnded()) {
            return false;
        }
        // The caller may hold locks, so the guard's are taken on the client's own thread.
        client.connection().execute(() -> interrupt(error == null ? onTimeout : reply -> reply.error(error)));
        return true;
    }

    void guardWith(Consumer<Runnable> newGuard) {
        guard = newGuard;
    }

    private void interrupt(Consumer<Reply> reply) {
        guard.accept(() -> resume(reply));
    }

    /** Ends the wait without a reply. Call it holding no lock of the store. */
    public void cancel() {
        guard.accept(() -> resume(NO_REPLY));
    }
}
