package io.slotwright.node.command.key;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ALL_KEYS;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.STALE;
import static io.slotwright.node.engine.Flag.WRITE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.KeyListener;
import io.slotwright.node.resp.Args;

/** Choosing, measuring, emptying and swapping databases. */
final class DatabaseCommands {
    private DatabaseCommands() {}

    static void register(CommandTable table) {
        table.add(command("SELECT", 2)
                .in(Category.CONNECTION)
                .flags(LOADING, STALE, FAST)
                .runs(DatabaseCommands::select));
        table.add(KeyCommands.keyspace("DBSIZE", 1)
                .flags(READONLY, FAST, ALL_KEYS)
                .runs(call -> call.reply().integer(call.keys().database().count())));
        table.add(dangerous("FLUSHDB", -1)
                .runs(call ->
                        flush(call, call.client().database(), call.client().database())));
        table.add(dangerous("FLUSHALL", -1)
                .runs(call -> flush(call, 0, call.engine().store().databaseCount() - 1)));
        table.add(dangerous("SWAPDB", 3).flags(FAST).runs(DatabaseCommands::swap));
    }

    private static CommandBuilder dangerous(String name, int arity) {
        return KeyCommands.keyspace(name, arity).in(Category.DANGEROUS).flags(WRITE);
    }

    static int databaseAt(Call call, int index) {
        return existing(call, call.args().intAt(index));
    }

    private static int existing(Call call, long database) {
        if (database < 0 || database >= call.engine().store().databaseCount()) {
            throw CommandException.error("DB index is out of range");
        }
        return (int) database;
    }

    private static void select(Call call) {
        if (call.engine().isClustered() && call.args().intAt(1) != 0) {
            throw CommandException.error("SELECT is not allowed in cluster mode");
        }
        call.client().select(databaseAt(call, 1));
        call.reply().ok();
    }

    private static void flush(Call call, int first, int last) {
        Args args = call.args();
        if (args.count() > 2 || (args.count() == 2 && !args.is(1, "SYNC") && !args.is(1, "ASYNC"))) {
            throw CommandException.syntax();
        }
        call.flush(first, last);
        // Followers are told even if there was nothing here.
        call.countChanges(1);
        call.reply().ok();
    }

    private static void swap(Call call) {
        if (call.engine().isClustered()) {
            throw CommandException.error("SWAPDB is not allowed in cluster mode");
        }
        long firstIndex = call.args().longAt(1, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid first DB index");
        long secondIndex = call.args().longAt(2, Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid second DB index");
        int first = existing(call, firstIndex);
        int second = existing(call, secondIndex);
        if (first != second) {
            for (KeyListener listener : call.engine().hooks().keyListeners().members()) {
                listener.swapping(call, first, second);
            }
            call.engine().store().swap(first, second);
        }
        call.countChanges(1);
        call.reply().ok();
    }
}
