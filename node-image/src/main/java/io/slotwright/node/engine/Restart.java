package io.slotwright.node.engine;

/**
 * Abandons a command that has changed nothing, so that it is run again from its start in another way. It is an Error so
 * that a script's pcall cannot catch it.
 */
public final class Restart extends Error {
    private static final long serialVersionUID = 1;

    final boolean onWorker;
    /** Runs when the worker is through with the command, whether that ran or was refused. */
    final transient Runnable afterwards;

    Restart(boolean onWorker) {
        this(onWorker, () -> {});
    }

    Restart(boolean onWorker, Runnable afterwards) {
        super(null, null, false, false);
        this.onWorker = onWorker;
        this.afterwards = afterwards;
    }
}
