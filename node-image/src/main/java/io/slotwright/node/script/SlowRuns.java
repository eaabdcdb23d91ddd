package io.slotwright.node.script;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.resp.Args;
import io.slotwright.node.script.lua.Abort;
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
    public synchronized void kill(Kind kind) {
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
        private final Args words;
        private final long startNanos = System.nanoTime();
        private boolean slow;
        private boolean busy;
        private boolean hasWritten;
        private volatile boolean killed;

        Watch(Call call, Program program, boolean hasWritten) {
            this.call = call;
            this.program = program;
            this.hasWritten = hasWritten;
            words = call.args();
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
                call.moveToWorkerIfPossible();
                synchronized (SlowRuns.this) {
                    listed.add(this);
                }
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
            if (slow) {
                synchronized (SlowRuns.this) {
                    listed.remove(this);
                    announce();
                }
            }
            return slow;
        }
    }
}
