package io.slotwright.node.engine;

import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Holds clients' writes, or all their commands, for a while. Held commands are run, and so routed, afresh when the last
 * pause ends. While writes are paused no key expires or is evicted.
 */
public final class Pauses {
    /** Each reason has a pause of its own. */
    public enum Reason {
        CLIENT_COMMAND,
        FAILOVER,
        PROMOTION,
        SHUTDOWN
    }

    private record Pause(long untilMs, boolean everything) {}

    private final Map<Reason, Pause> pauses = new EnumMap<>(Reason.class);
    private final Set<Runnable> held = new LinkedHashSet<>();
    private volatile boolean writes;
    private volatile boolean everything;

    /**
     * Does not block. A write that already holds its lock may still finish, so to know that the log is at rest, take
     * and release every lock of the store afterwards.
     */
    public synchronized void pause(Reason reason, long untilMs, boolean allCommands) {
        pauses.merge(
                reason,
                new Pause(untilMs, allCommands),
                (old, added) -> new Pause(Math.max(old.untilMs, added.untilMs), old.everything || added.everything));
        writes = true;
        everything |= allCommands;
    }

    public void lift(Reason reason) {
        liftIf(pause -> pause.getKey() == reason);
    }

    public boolean areWritesPaused() {
        return writes;
    }

    public synchronized boolean isPausedFor(Reason reason) {
        return pauses.containsKey(reason);
    }

    boolean holds(boolean mayWrite) {
        return writes && (mayWrite || everything);
    }

    /** The action runs when a pause has ended, or at once if none is left. Returns what withdraws it. */
    Runnable afterwards(boolean mayWrite, Runnable action) {
        synchronized (this) {
            if (holds(mayWrite)) {
                held.add(action);
                return () -> withdraw(action);
            }
        }
        action.run();
        return () -> {};
    }

    private synchronized void withdraw(Runnable action) {
        held.remove(action);
    }

    void tick(long nowMs) {
        if (writes) {
            liftIf(pause -> pause.getValue().untilMs <= nowMs);
        }
    }

    private void liftIf(Predicate<Map.Entry<Reason, Pause>> ended) {
        List<Runnable> released;
        synchronized (this) {
            if (!pauses.entrySet().removeIf(ended)) {
                return;
            }
            everything = pauses.values().stream().anyMatch(Pause::everything);
            writes = !pauses.isEmpty();
            released = List.copyOf(held);
            held.clear();
        }
        released.forEach(Runnable::run);
    }
}
