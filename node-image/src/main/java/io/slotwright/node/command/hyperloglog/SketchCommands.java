package io.slotwright.node.command.hyperloglog;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.ADMIN;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.MAY_REPLICATE;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static java.util.Objects.requireNonNull;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.config.Config;
import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.hyperloglog.Estimator;
import io.slotwright.node.type.hyperloglog.HyperLogLog;
import org.jspecify.annotations.Nullable;

/** PFADD, PFCOUNT, PFMERGE and PFDEBUG. */
public final class SketchCommands {
    private final Setting<Long> maxSparseBytes;

    private SketchCommands(Config config) {
        maxSparseBytes = config.memory("hll-sparse-max-bytes", 3000, 0, Long.MAX_VALUE);
    }

    public static void register(Engine engine) {
        SketchCommands commands = new SketchCommands(engine.config());
        CommandTable table = engine.commands();
        table.add(sketch("PFADD", -2)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, INSERT)
                .runs(commands::add));
        table.add(sketch("PFCOUNT", -2)
                .flags(READONLY, MAY_REPLICATE)
                .keys(1, -1, 1, RW, ACCESS)
                .runs(SketchCommands::count));
        table.add(sketch("PFMERGE", -2)
                .flags(WRITE, DENYOOM)
                .key(1, RW, ACCESS, INSERT)
                .keys(2, -1, 1, RO, ACCESS)
                .runs(commands::merge));
        table.add(sketch("PFDEBUG", 3)
                .flags(WRITE, DENYOOM, ADMIN)
                .key(2, RW, ACCESS)
                .runs(SketchCommands::debug));
    }

    private static CommandBuilder sketch(String name, int arity) {
        return command(name, arity).in(Category.HYPERLOGLOG);
    }

    private static @Nullable Entry validated(@Nullable Entry entry) {
        if (entry != null) {
            HyperLogLog.validate(entry);
        }
        return entry;
    }

    private static @Nullable Entry read(Call call, int index) {
        return validated(call.keys().read(call.arg(index), ValueType.STRING));
    }

    private static @Nullable Entry write(Call call, int index) {
        return validated(call.keys().write(call.arg(index), ValueType.STRING));
    }

    private static Entry create(Call call) {
        Entry sketch = call.keys().create(call.arg(1), ValueType.STRING);
        HyperLogLog.initialize(sketch);
        return sketch;
    }

    private void add(Call call) {
        Entry existing = write(call, 1);
        Entry sketch = existing == null ? create(call) : existing;
        int changes = existing == null ? 1 : 0;
        try {
            for (int i = 2; i < call.args().count(); i++) {
                changes += HyperLogLog.add(sketch, call.arg(i), maxSparseBytes.get()) ? 1 : 0;
            }
        } finally {
            // A corrupt sketch can fail half way, and followers must get the half that was done.
            if (changes > 0) {
                HyperLogLog.markCountStale(sketch);
                CollectionKeys.changed(call, call.arg(1), changes, EventClass.STRING, "pfadd");
            }
        }
        call.reply().integer(changes > 0);
    }

    /** Merges the registers of all the command's keys into the array, and says whether any of them is dense. */
    private static boolean mergeAll(Call call, byte[] registers) {
        boolean dense = false;
        for (int i = 1; i < call.args().count(); i++) {
            Entry sketch = read(call, i);
            if (sketch != null) {
                dense |= HyperLogLog.isDense(sketch);
                HyperLogLog.mergeInto(sketch, registers);
            }
        }
        return dense;
    }

    private static void count(Call call) {
        if (call.args().count() > 2) {
            byte[] registers = new byte[HyperLogLog.REGISTERS];
            mergeAll(call, registers);
            call.reply().integer(Estimator.count(registers));
            return;
        }
        Entry sketch = read(call, 1);
        long count = sketch == null ? 0 : HyperLogLog.cachedCount(sketch);
        if (sketch != null && count < 0) {
            count = Estimator.count(HyperLogLog.registers(sketch));
            // The cached count is a part of the value, which on a follower only its primary may change.
            if (!call.engine().isFollower() || !call.client().isNormal()) {
                HyperLogLog.setCachedCount(requireNonNull(write(call, 1)), count);
                call.keys().changed(call.arg(1));
            }
        }
        call.reply().integer(count);
    }

    private void merge(Call call) {
        byte[] registers = new byte[HyperLogLog.REGISTERS];
        boolean dense = mergeAll(call, registers);
        Entry existing = write(call, 1);
        Entry sketch = existing == null ? create(call) : existing;
        if (dense) {
            HyperLogLog.makeDense(sketch);
        }
        for (int register = 0; register < registers.length; register++) {
            if (registers[register] != 0) {
                HyperLogLog.raise(sketch, register, registers[register], maxSparseBytes.get());
            }
        }
        HyperLogLog.markCountStale(sketch);
        call.keys().changed(call.arg(1), EventClass.STRING, "pfadd");
        call.reply().ok();
    }

    private static void debug(Call call) {
        Entry sketch = write(call, 2);
        if (sketch == null) {
            throw CommandException.error("The specified key does not exist");
        }
        Reply reply = call.reply();
        boolean dense = HyperLogLog.isDense(sketch);
        switch (call.args().keyword(1)) {
            case "ENCODING" -> reply.simple(dense ? "dense" : "sparse");
            case "DECODE" -> {
                if (dense) {
                    throw CommandException.error("HLL encoding is not sparse");
                }
                reply.bulk(HyperLogLog.describeSparse(sketch));
            }
            case "TODENSE" -> {
                makeDense(call, sketch);
                reply.integer(!dense);
            }
            case "GETREG" -> {
                makeDense(call, sketch);
                reply.array(HyperLogLog.REGISTERS);
                for (byte register : HyperLogLog.registers(sketch)) {
                    reply.integer(register);
                }
            }
            default ->
                throw CommandException.error(
                        "Unknown PFDEBUG subcommand '" + call.args().text(1) + "'");
        }
    }

    private static void makeDense(Call call, Entry sketch) {
        if (!HyperLogLog.isDense(sketch)) {
            HyperLogLog.makeDense(sketch);
            call.keys().changed(call.arg(2));
        }
    }
}
