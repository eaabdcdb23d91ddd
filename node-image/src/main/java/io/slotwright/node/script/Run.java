package io.slotwright.node.script;

import static io.slotwright.node.engine.CommandBuilder.command;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.effect.Effects;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Command;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.resp.Args;
import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.LuaFault;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import io.slotwright.node.script.stdlib.LibraryState;
import io.slotwright.node.script.stdlib.StandardLibrary;
import org.jspecify.annotations.Nullable;
import org.luaj.vm2.LuaValue;

/** One run of a script or function, under the locks of its command. */
final class Run extends LibraryState {
    /** A command takes far longer than one of the machine's steps, so commands look at the clock too. */
    private static final int COMMANDS_PER_POLL = 16;

    final Program program;
    private final Call call;
    private final SlowRuns slowRuns;
    private final Workspace workspace;
    private final boolean readOnly;
    private int protocol = 2;
    private int commands;
    private boolean hasWritten;
    /** The clock is first read at the first poll, which most runs never reach. */
    private SlowRuns.@Nullable Watch watch;

    Run(Call call, Program program, Table globals, Workspace workspace, SlowRuns slowRuns) {
        super(globals);
        this.call = call;
        this.program = program;
        this.workspace = workspace;
        this.slowRuns = slowRuns;
        readOnly = call.command().has(Flag.READONLY) || program.has(ScriptFlag.NO_WRITES);
    }

    /** Calls the function, and answers with its result or its error. */
    void execute(LuaValue function, LuaValue... arguments) {
        int database = call.client().database();
        Machine machine = new Machine(this, StandardLibrary.STRING_METATABLE);
        try {
            LuaValue result = machine.call(function, arguments).arg1();
            new LuaToReply(call, machine, protocol).write(result, 0);
        } catch (LuaFault fault) {
            fail(fault);
        } finally {
            call.client().select(database);
            call.setEffectTargets(Effects.TO_ALL);
            workspace.release();
            boolean slow = watch != null && watch.end();
            if (program.wasSlow != slow) {
                program.wasSlow = slow;
            }
        }
    }

    private void fail(LuaFault fault) {
        String origin = fault.origin();
        String text =
                Fields.describe(fault) + (origin == null ? "" : " script: " + program.name + ", on " + origin + ".");
        if (fault.value() instanceof Table table && table.rawget(Fields.COUNTED).toboolean()) {
            call.failAgain(text);
        } else {
            // Throwing also takes back a reply that was cut short.
            throw new CommandException(text);
        }
    }

    @Override
    public void poll() {
        if (watch == null) {
            watch = slowRuns.new Watch(call, program, hasWritten);
        }
        watch.check();
    }

    void setProtocol(int version) {
        protocol = version;
    }

    void setEffectTargets(int targets) {
        call.setEffectTargets(targets);
    }

    /** For redis.call, which raises an error, and redis.pcall, which returns it. */
    LuaValue command(Arguments arguments, boolean raises) {
        if (++commands % COMMANDS_PER_POLL == 0) {
            poll();
        }
        Args words = workspace.toWords(arguments);
        LuaValue error;
        if (words == null || words.count() == 0) {
            error = malformed(words);
        } else {
            ReplyToLua reply = workspace.reply;
            reply.start(protocol);
            try {
                call.runFromScript(admit(words), words, reply);
                arguments.machine().allocate(reply.bytes());
                if (!reply.isError()) {
                    return reply.take();
                }
                error = reply.take();
            } catch (CommandException e) {
                error = Fields.countedError(e.text());
            } catch (StackOverflowError e) {
                // The command may be half done, so this must not pass for an error of the script.
                throw new InternalError("a script's command ran out of stack", e);
            }
        }
        if (raises) {
            throw new LuaFault(error);
        }
        return error;
    }

    private static Table malformed(@Nullable Args words) {
        return Fields.error(
                words == null
                        ? "ERR Lua redis lib command arguments must be strings or integers"
                        : "ERR Please specify at least one argument for this redis lib call");
    }

    private Command admit(Args words) {
        Command command = call.engine().commands().find(words);
        if (command == null) {
            throw refuse(null, "ERR Unknown Redis command called from script");
        }
        if (!command.accepts(words.count())) {
            throw refuse(command, "ERR Wrong number of args calling Redis command from script");
        }
        if (command.has(Flag.NOSCRIPT)) {
            throw refuse(command, "ERR This Redis command is not allowed from script");
        }
        boolean writes = command.has(Flag.WRITE);
        if (readOnly && (writes || command.has(Flag.MAY_REPLICATE))) {
            throw refuse(command, "ERR Write commands are not allowed from read-only scripts.");
        }
        if (writes && !hasWritten) {
            // Once it has written, a script runs to its end whatever the memory, since it cannot be undone.
            if (call.isOverMemory() && command.has(Flag.DENYOOM) && !program.has(ScriptFlag.ALLOW_OOM)) {
                throw refuse(command, Scripting.OUT_OF_MEMORY);
            }
            if (watch != null) {
                watch.beforeFirstWrite();
            }
            hasWritten = true;
        }
        return command;
    }

    private CommandException refuse(@Nullable Command command, String error) {
        call.countRefusal(command, error);
        return new CommandException(error);
    }

    boolean isPermitted(Arguments arguments) {
        Args words = workspace.toWords(arguments);
        if (words == null || words.count() == 0) {
            throw new LuaFault(malformed(words));
        }
        Command command = call.engine().commands().find(words);
        if (command == null) {
            throw Fields.fault("Invalid command passed to redis.acl_check_cmd()");
        }
        if (!command.accepts(words.count())) {
            throw Fields.fault("Wrong number of args for redis.acl_check_cmd()");
        }
        return call.engine().hooks().access().allows(call.client(), command, words);
    }
}
