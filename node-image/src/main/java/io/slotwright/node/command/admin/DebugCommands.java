package io.slotwright.node.command.admin;

import io.slotwright.node.base.Log;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Flag;
import java.util.concurrent.locks.LockSupport;

/** The DEBUG subcommands that client libraries' tests use. */
final class DebugCommands {
    private static final double MAX_SLEEP_SECONDS = 3600;

    private DebugCommands() {}

    static void register(CommandTable table) {
        table.add(CommandBuilder.debug("SLEEP", 3)
                .flags(Flag.ALL_KEYS)
                .usage("<seconds>")
                .runs(DebugCommands::sleep));
        table.add(CommandBuilder.debug("SET-ACTIVE-EXPIRE", 3).usage("(0|1)").runs(call -> {
            call.engine().janitor().setExpiresKeys(call.args().longAt(2) != 0);
            call.reply().ok();
        }));
        table.add(CommandBuilder.debug("ERROR", 3)
                .usage("<text>")
                .runs(call -> call.fail(call.args().text(2))));
        table.add(CommandBuilder.debug("LOG", 3).usage("<text>").runs(call -> {
            Log.warning("DEBUG LOG: " + call.args().text(2));
            call.reply().ok();
        }));
    }

    private static void sleep(Call call) {
        long deadline = System.nanoTime() + (long) (Math.clamp(call.args().doubleAt(2), 0, MAX_SLEEP_SECONDS) * 1e9);
        while (deadline - System.nanoTime() > 0) {
            LockSupport.parkNanos(deadline - System.nanoTime());
        }
        call.reply().ok();
    }
}
