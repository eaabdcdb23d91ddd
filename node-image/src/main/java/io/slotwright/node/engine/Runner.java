package io.slotwright.node.engine;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;

/** Runs one admitted command's handler, and does the bookkeeping around it: effects, listeners, timing, statistics. */
final class Runner {
    /** Reading the clock twice would be a tenth of a GET, so of FAST commands only one in so many is timed. */
    private static final int TIMING_INTERVAL = 16;

    private final Engine engine;
    private final Call call;
    private int untimedRuns;

    Runner(Engine engine, Call call) {
        this.engine = engine;
        this.call = call;
    }

    /** Runs {@code call.command}. A failure is counted and thrown on. */
    void run() {
        Command command = call.command;
        CommandListener[] listeners = engine.hooks().commandListeners().members();
        boolean timed = !command.has(Flag.FAST)
                || ++untimedRuns % TIMING_INTERVAL == 0
                || call.stats.isRare(command)
                || engine.slowLog().wantsEverything();
        long startNanos = timed ? System.nanoTime() : 0;
        call.changes = 0;
        call.replicated = false;
        try {
            for (CommandListener listener : listeners) {
                listener.starting(call);
            }
            command.run(call);
        } catch (CommandException e) {
            call.stats.failed(command, e.text());
            throw e;
        } catch (RuntimeException e) {
            throw internalError(command, e);
        } finally {
            finish(command, listeners);
            if (timed) {
                recordTime(command, System.nanoTime() - startNanos);
            }
        }
    }

    private CommandException internalError(Command command, RuntimeException cause) {
        Log.warning("Internal error in '" + command + "'", cause);
        CommandException error =
                CommandException.error("internal error in '" + command + "'; the server's log has the cause");
        call.stats.failed(command, error.text());
        return error;
    }

    private void finish(Command command, CommandListener[] listeners) {
        call.handles.finish();
        if (call.changes > 0 && !call.replicated && call.recording) {
            call.effects.begin(call.client.database(), call.targets).command(call.args);
        }
        if (!call.isRetry) {
            call.stats.called(command);
        }
        for (CommandListener listener : listeners) {
            listener.finished(call);
        }
    }

    private void recordTime(Command command, long nanos) {
        call.stats.timed(command, nanos);
        if (!call.suspended) {
            engine.slowLog().offer(call, nanos / 1000);
        }
        if (nanos >= 1_000_000) {
            engine.latency().record(command.has(Flag.FAST) ? "fast-command" : "command", nanos / 1_000_000);
            call.dispatcher().noteTimePassed();
        }
    }

    /** Runs a command inside the current one, which then replicates nothing of its own. */
    void runNested(Command command, Args args, Reply reply) {
        Command outerCommand = call.command;
        Args outerArgs = call.args;
        Reply outerReply = call.reply;
        call.command = command;
        call.args = args;
        call.reply = reply;
        call.depth++;
        try {
            run();
        } finally {
            call.depth--;
            call.command = outerCommand;
            call.args = outerArgs;
            call.reply = outerReply;
            call.replicated = true;
        }
    }
}
