package io.slotwright.node.command.bitmap;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;
import static io.slotwright.node.engine.KeyFlag.VARIABLE_FLAGS;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.bitmap.BitField;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;

/** BITFIELD and BITFIELD_RO. */
final class BitFieldCommands {
    private static final Set<KeyFlag> READING = Collections.unmodifiableSet(EnumSet.of(KeyFlag.RO, KeyFlag.ACCESS));
    private static final Set<KeyFlag> WRITING =
            Collections.unmodifiableSet(EnumSet.of(KeyFlag.RW, KeyFlag.ACCESS, KeyFlag.UPDATE));

    private enum Action {
        GET,
        SET,
        INCRBY
    }

    private record Step(Action action, BitField field, long operand, BitField.Overflow overflow) {}

    private BitFieldCommands() {}

    static void register(CommandTable table) {
        table.add(command("BITFIELD", -2)
                .in(Category.BITMAP)
                .flags(WRITE, DENYOOM)
                .key(1, RW, UPDATE, ACCESS, VARIABLE_FLAGS)
                .findsKeys(BitFieldCommands::findKey)
                .runs(call -> run(call, true)));
        table.add(BitCommands.bitmap("BITFIELD_RO", -2)
                .flags(READONLY, FAST)
                .key(1, RO, ACCESS)
                .runs(call -> run(call, false)));
    }

    private static void findKey(Args args, KeyList into) {
        int at = 2;
        while (args.is(at, "GET") || args.is(at, "OVERFLOW")) {
            at += args.is(at, "GET") ? 3 : 2;
        }
        into.add(args.get(1), at == args.count() ? READING : WRITING);
    }

    private static List<Step> parse(Call call) {
        Args args = call.args();
        List<Step> steps = new ArrayList<>();
        BitField.Overflow overflow = BitField.Overflow.WRAP;
        for (int at = 2; at < args.count(); ) {
            int more = args.count() - at - 1;
            if (args.is(at, "OVERFLOW") && more >= 1) {
                overflow = switch (args.keyword(at + 1)) {
                    case "WRAP" -> BitField.Overflow.WRAP;
                    case "SAT" -> BitField.Overflow.SAT;
                    case "FAIL" -> BitField.Overflow.FAIL;
                    default -> throw CommandException.error("Invalid OVERFLOW type specified");
                };
                at += 2;
            } else if (args.is(at, "GET") && more >= 2) {
                steps.add(new Step(Action.GET, parseField(call, at + 1), 0, overflow));
                at += 3;
            } else if ((args.is(at, "SET") || args.is(at, "INCRBY")) && more >= 3) {
                steps.add(new Step(
                        Action.valueOf(args.keyword(at)), parseField(call, at + 1), args.longAt(at + 3), overflow));
                at += 4;
            } else {
                throw CommandException.syntax();
            }
        }
        return steps;
    }

    /** A type such as "i16", and an offset in bits, or after "#" in fields. */
    private static BitField parseField(Call call, int index) {
        String type = call.arg(index).text(8);
        boolean signed = type.startsWith("i");
        long width = signed || type.startsWith("u") ? Longs.parseOrMin(Slice.of(type.substring(1))) : 0;
        if (width < 1 || width > (signed ? Long.SIZE : Long.SIZE - 1)) {
            throw CommandException.error(
                    "Invalid bitfield type. Use something like i16 u8. Note that u64 is not supported but i64 is.");
        }
        Slice offset = call.arg(index + 1);
        boolean inFields = offset.length() > 0 && offset.byteAt(0) == '#';
        Slice number = inFields ? new Slice().wrap(offset.array(), offset.offset() + 1, offset.length() - 1) : offset;
        return new BitField(signed, (int) width, BitCommands.parseOffset(call, number, inFields ? (int) width : 1));
    }

    private static void run(Call call, boolean mayWrite) {
        List<Step> steps = parse(call);
        OptionalLong lastWritten = steps.stream()
                .filter(step -> step.action() != Action.GET)
                .mapToLong(step -> step.field().lastBit())
                .max();
        if (lastWritten.isEmpty()) {
            perform(call.reply(), steps, BitCommands.read(call, 1));
            return;
        }
        if (!mayWrite) {
            throw CommandException.error("BITFIELD_RO only supports the GET subcommand");
        }
        Entry existing = call.keys().write(call.arg(1), ValueType.STRING);
        int oldLength = existing == null ? 0 : existing.length();
        Slice bytes = BitCommands.reach(call, existing, lastWritten.getAsLong());
        int changes = Math.max(perform(call.reply(), steps, bytes), bytes.length() == oldLength ? 0 : 1);
        CollectionKeys.changed(call, call.arg(1), changes, EventClass.STRING, "setbit");
    }

    /** Returns how many steps changed the string. */
    private static int perform(Reply reply, List<Step> steps, Slice bytes) {
        int changes = 0;
        reply.array(steps.size());
        for (Step step : steps) {
            BitField field = step.field();
            long old = field.read(bytes);
            OptionalLong value = switch (step.action()) {
                case GET -> OptionalLong.of(old);
                case SET -> field.fit(step.operand(), step.overflow());
                case INCRBY -> field.sum(old, step.operand(), step.overflow());
            };
            if (value.isEmpty()) {
                reply.nil();
                continue;
            }
            if (value.getAsLong() != old) {
                field.write(bytes, value.getAsLong());
                changes++;
            }
            reply.integer(step.action() == Action.INCRBY ? value.getAsLong() : old);
        }
        return changes;
    }
}
