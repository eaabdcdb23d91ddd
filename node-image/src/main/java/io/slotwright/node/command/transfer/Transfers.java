package io.slotwright.node.command.transfer;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ASKING;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.OFF_LOOP;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.SECRET_ARGUMENTS;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INCOMPLETE;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Feature;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.store.Entry;
import io.slotwright.node.tls.Tls;

/** Declares DUMP, RESTORE and MIGRATE, and looks after the connections that MIGRATE keeps. */
public final class Transfers implements Feature {
    private final Targets targets;

    public Transfers(Engine engine, Tls tls) {
        targets = new Targets(tls);
        CommandTable table = engine.commands();
        table.add(command("DUMP", 2)
                .in(Category.KEYSPACE)
                .flags(READONLY)
                .key(1, RO, ACCESS)
                .runs(Transfers::dump));
        table.add(restoring("RESTORE").runs(Restore::run));
        table.add(restoring("RESTORE-ASKING").flags(ASKING).runs(Restore::run));
        table.add(command(SlotRestore.NAME, 4)
                .in(Category.KEYSPACE, Category.DANGEROUS)
                .flags(WRITE, DENYOOM, ASKING)
                .findsKeys((args, into) -> SlotRestore.findSlots(args, 1, into))
                .runs(SlotRestore::run));
        table.add(command("MIGRATE", -6)
                .in(Category.KEYSPACE, Category.DANGEROUS)
                .flags(WRITE, OFF_LOOP, SECRET_ARGUMENTS)
                .key(3, RW, ACCESS, DELETE)
                .keysAfter("KEYS", -2, -1, 0, RW, ACCESS, DELETE, INCOMPLETE)
                .findsKeys(MigrateRequest::findKeys)
                .runs(call -> new Migration(call, MigrateRequest.parse(call.args()), targets).run()));
        engine.info().add("Stats", fields -> fields.put("migrate_cached_sockets", targets.idleCount()));
    }

    private static CommandBuilder restoring(String name) {
        return command(name, -4)
                .in(Category.KEYSPACE, Category.DANGEROUS)
                .flags(WRITE, DENYOOM)
                .key(1, OW, UPDATE);
    }

    private static void dump(Call call) {
        Entry entry = call.keys().read(call.arg(1));
        if (entry == null) {
            call.reply().nil();
            return;
        }
        ByteSink payload = new ByteSink(64);
        Dumps.write(entry, true, payload);
        call.reply().bulk(payload.array(), 0, payload.length());
    }

    @Override
    public void tick(long nowMs) {
        targets.closeOverdue(nowMs);
    }

    @Override
    public void stop() {
        targets.closeAll();
    }
}
