package io.slotwright.node.bus;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.LOADING;
import static io.slotwright.node.engine.Flag.STALE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.ClientFlag;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.store.Stripes;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/** The commands about keys, slots and the connection, and the way in which all cluster commands are declared. */
final class ClusterCommands {
    private final Engine engine;
    private final Supplier<Bus> bus;

    ClusterCommands(Engine engine, Supplier<Bus> bus) {
        this.engine = engine;
        this.bus = bus;
    }

    /** Outside cluster mode the command is refused. */
    void add(CommandBuilder declaration, BiConsumer<Call, Bus> handler) {
        engine.commands().add(declaration.runs(call -> handler.accept(call, bus.get())));
    }

    void register() {
        add(command("ASKING", 1).flags(FAST).in(Category.CONNECTION), setting(ClientFlag.ASKING, true));
        add(
                command("READONLY", 1).flags(FAST, LOADING, STALE).in(Category.CONNECTION),
                setting(ClientFlag.READONLY, true));
        add(
                command("READWRITE", 1).flags(FAST, LOADING, STALE).in(Category.CONNECTION),
                setting(ClientFlag.READONLY, false));
        add(
                command("CLUSTER|KEYSLOT", 3).flags(LOADING, STALE).usage("<key>"),
                (call, unused) -> call.reply().integer(call.arg(2).slot()));
        add(command("CLUSTER|COUNTKEYSINSLOT", 3).flags(STALE).usage("<slot>"), (call, unused) -> countKeys(call));
        add(command("CLUSTER|GETKEYSINSLOT", 4).flags(STALE).usage("<slot> <count>"), (call, unused) -> getKeys(call));
    }

    private static BiConsumer<Call, Bus> setting(ClientFlag flag, boolean on) {
        return (call, unused) -> {
            call.client().set(flag, on);
            call.reply().ok();
        };
    }

    private static void countKeys(Call call) {
        long slot = call.args().longAt(2);
        if (slot < 0 || slot >= HashSlot.COUNT) {
            throw CommandException.error("Invalid slot");
        }
        underSlotLock(
                call,
                (int) slot,
                () -> call.reply().integer(call.keys().database().countInSlot((int) slot)));
    }

    private static void getKeys(Call call) {
        long slot = call.args().longAt(2);
        long wanted = call.args().longAt(3);
        if (slot < 0 || slot >= HashSlot.COUNT || wanted < 0) {
            throw CommandException.error("Invalid slot or number of keys");
        }
        underSlotLock(call, (int) slot, () -> {
            List<Slice> keys = call.keys().database().keysInSlot((int) slot, (int) Math.min(wanted, Integer.MAX_VALUE));
            call.reply().array(keys.size());
            keys.forEach(call.reply()::bulk);
        });
    }

    private static void underSlotLock(Call call, int slot, Runnable work) {
        underSlotLocks(call, slot, slot, work);
    }

    /** A transaction or script that holds other locks must not wait for these, which could deadlock. */
    static void underSlotLocks(Call call, int first, int last, Runnable work) {
        Stripes stripes = call.engine().store().stripes();
        long mask = stripes.maskOf(first, last);
        if (!stripes.lockUnless(mask, () -> call.holdsAnyLock() || call.engine().busyError() != null)) {
            throw new CommandException("TRYAGAIN Slot " + first + " is in use by another command");
        }
        try {
            work.run();
        } finally {
            stripes.unlock(mask);
        }
    }
}
