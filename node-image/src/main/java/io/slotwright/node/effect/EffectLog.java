package io.slotwright.node.effect;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Puts all effects into one order. Every method may be called from any thread. */
public interface EffectLog {
    /** A log that nobody reads. */
    EffectLog NONE = new EffectLog() {
        @Override
        public boolean isActive() {
            return false;
        }

        @Override
        public long append(Effects effects, boolean fromPrimary) {
            return 0;
        }
    };

    /** While false, effects are not even encoded. It may turn true only under every lock of the store. */
    boolean isActive();

    /**
     * Called under the locks of the keys that changed, so the log's order is the order of changes to each key. Effects
     * of the primary's own stream are marked, since followers get that stream unchanged. Returns a position, above zero
     * and never falling, that the client keeps as that of its last write.
     */
    long append(Effects effects, boolean fromPrimary);

    /** A thread has run what it had to run for now: the moment to wake whoever reads the log. */
    default void endOfBatch() {}

    /** Null if replies to the writes so far may be sent now; otherwise what they wait for. The loop is the caller's. */
    default @Nullable CompletableFuture<?> holdReplies(Executor loop) {
        return null;
    }
}
