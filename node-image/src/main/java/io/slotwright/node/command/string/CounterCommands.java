package io.slotwright.node.command.string;

import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.LongDouble;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import org.jspecify.annotations.Nullable;

/** Strings as numbers. */
final class CounterCommands {
    private static final Slice ZERO = Slice.of("0");

    private CounterCommands() {}

    static void register(CommandTable table) {
        table.add(counter("INCR", 2).runs(call -> add(call, 1)));
        table.add(counter("DECR", 2).runs(call -> add(call, -1)));
        table.add(counter("INCRBY", 3).runs(call -> add(call, call.args().longAt(2))));
        table.add(counter("DECRBY", 3).runs(CounterCommands::subtract));
        table.add(counter("INCRBYFLOAT", 3).runs(CounterCommands::addFloat));
    }

    private static CommandBuilder counter(String name, int arity) {
        return StringCommands.string(name, arity).flags(WRITE, DENYOOM, FAST).key(1, RW, ACCESS, UPDATE);
    }

    private static void subtract(Call call) {
        long amount = call.args().longAt(2);
        if (amount == Long.MIN_VALUE) {
            throw CommandException.error("decrement would overflow");
        }
        add(call, -amount);
    }

    private static void add(Call call, long amount) {
        Entry existing = call.keys().write(call.arg(1), ValueType.STRING);
        long old = existing == null ? 0 : Longs.parse(existing.view(new Slice()));
        if (amount > 0 ? old > Long.MAX_VALUE - amount : old < Long.MIN_VALUE - amount) {
            throw CommandException.error("increment or decrement would overflow");
        }
        long sum = old + amount;
        Entry entry = makeRoom(call, existing, Longs.width(sum));
        Longs.write(sum, entry.array(), entry.offset());
        call.keys().changed(call.arg(1), EventClass.STRING, "incrby");
        call.reply().integer(sum);
    }

    private static void addFloat(Call call) {
        Entry existing = call.keys().write(call.arg(1), ValueType.STRING);
        Slice sum = Slice.of(LongDouble.add(existing == null ? ZERO : existing.view(new Slice()), call.arg(2)));
        Entry entry = makeRoom(call, existing, sum.length());
        sum.copyTo(entry.array(), entry.offset());
        call.keys().changed(call.arg(1), EventClass.STRING, "incrbyfloat");
        call.replicateAs("SET", call.arg(1), sum, "KEEPTTL");
        call.reply().bulk(sum);
    }

    private static Entry makeRoom(Call call, @Nullable Entry existing, int length) {
        long expiresAtMs = existing == null ? Entry.NEVER : existing.expiresAtMs();
        return call.keys().overwrite(call.arg(1), existing, ValueType.STRING, length, expiresAtMs);
    }
}
