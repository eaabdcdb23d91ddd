package io.slotwright.node.script;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.script.lua.Abort;
import io.slotwright.node.store.Stripes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The runs that take long. A slow one that has not written starts over on a worker thread, so that its event loop can
 * answer BUSY and take a KILL. Past busy-reply-threshold the server is busy until the run ends.
 */
public final class SlowRuns {
    private static final long SLOW_MS = 50;

    /** A function that is running, for FUNCTION STATS. */
    public record Running(Program program, Args command, long durationMs) {}

    private final Engine engine;
    private final Setting<Long> busyMs;
    private final List<Watch> listed = new ArrayList<>();

    SlowRuns(Engine engine) {
        this.engine = engine;
        busyMs = engine.config().number("busy-reply-threshold", 5000, 0, Long.MAX_VALUE);
    }

    /** Ends every slow run of that kind that has not written. Throws if there is none. */
    public void kill(Call call, Kind kind) {
        // A run that has only just begun is not listed yet, and the first of all takes long to begin. It holds locks.
        Stripes stripes = engine.store().stripes();
        if (!call.holdsAnyLock() && stripes.lockUnless(stripes.all(), this::hasAny)) {
            stripes.unlock(stripes.all());
        }
        killListed(kind);
    }

    private synchronized boolean hasAny() {
        return !listed.isEmpty();
    }

    private synchronized void killListed(Kind kind) {
        if (listed.isEmpty()) {
            throw new CommandException("NOTBUSY No scripts in execution right now.");
        }
        List<Watch> killable =
                listed.stream().filter(watch -> !watch.hasWritten).toList();
        if (killable.isEmpty()) {
            throw new CommandException(
                    "UNKILLABLE Sorry the script already executed write commands against the dataset."
                            + " You can either wait the script termination or kill the server in a hard way using the SHUTDOWN NOSAVE command.");
        }
        if (killable.stream().noneMatch(watch -> watch.program.kind == kind)) {
            throw new CommandException(killable.getFirst().program.kind.busyError());
        }
        killable.forEach(watch -> watch.killed |= watch.program.kind == kind);
    }

    synchronized void killAllKillable() {
        listed.forEach(watch -> watch.killed |= !watch.hasWritten);
    }

    public synchronized @Nullable Running runningFunction() {
        if (listed.stream().anyMatch(watch -> watch.busy && watch.program.kind == Kind.SCRIPT)) {
            throw new CommandException(Kind.SCRIPT.busyError());
        }
        return listed.stream()
                .filter(watch -> watch.program.kind == Kind.FUNCTION)
                .findFirst()
                .map(watch -> new Running(watch.program, watch.words.copy(), watch.elapsedMs()))
                .orElse(null);
    }

    private void announce() {
        engine.setBusyError(listed.stream()
                .filter(watch -> watch.busy)
                .findFirst()
                .map(watch -> watch.program.kind.busyError())
                .orElse(null));
    }

    /** Times one run. What other threads see of it changes under the lock of the list. */
    final class Watch {
        private final Call call;
        private final Program program;
        private final Client client;
        private Args words;
        private final long startNanos = System.nanoTime();
        private boolean slow;
        private boolean moving;
        private boolean busy;
        private boolean hasWritten;
        private volatile boolean killed;

        Watch(Call call, Program program, boolean hasWritten) {
            this.call = call;
            this.program = program;
            this.hasWritten = hasWritten;
            client = call.client();
            words = call.args();
            if (program.wasSlow) {
                takeOverFromTheLoop();
            }
        }

        private void takeOverFromTheLoop() {
            synchronized (SlowRuns.this) {
                for (int i = 0; i < listed.size(); i++) {
                    if (listed.get(i).client == client) {
                        killed = listed.set(i, this).killed && !hasWritten;
                        slow = true;
                    }
                }
            }
        }

        private long elapsedMs() {
            return (System.nanoTime() - startNanos) / 1_000_000;
        }

        void check() {
            abortIfKilled();
            long elapsedMs = elapsedMs();
            boolean overdue = busyMs.get() > 0 && elapsedMs >= busyMs.get();
            if (!slow && (overdue || elapsedMs >= SLOW_MS)) {
                slow = true;
                synchronized (SlowRuns.this) {
                    words = words.copy();
                    listed.add(this);
                }
                // Listed throughout the move, so that a KILL which the freed loop reads at once is not told NOTBUSY.
                moving = true;
                call.moveToWorkerIfPossible(this::unlist);
                moving = false;
            }
            if (overdue && !busy) {
                Log.warning("Slow script detected: " + program.name + " is still running after " + elapsedMs + " ms. "
                        + program.kind + " KILL ends it if it has not written.");
                synchronized (SlowRuns.this) {
                    busy = true;
                    announce();
                }
            }
        }

        /** Either the kill or the write comes first, so a killed run has written nothing. */
        void beforeFirstWrite() {
            synchronized (SlowRuns.this) {
                abortIfKilled();
                hasWritten = true;
            }
        }

        private void abortIfKilled() {
            if (killed) {
                throw new Abort("Script killed by user with SCRIPT KILL...");
            }
        }

        /** Returns whether the run was slow. */
        boolean end() {
            if (slow && !moving) {
                unlist();
            }
            return slow;
        }

        private void unlist() {
            synchronized (SlowRuns.this) {
                listed.remove(this);
                announce();
            }
        }
    }
}
