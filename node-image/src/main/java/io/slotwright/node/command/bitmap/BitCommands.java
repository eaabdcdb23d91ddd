package io.slotwright.node.command.bitmap;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.collection.MultiPop;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.bitmap.BitOperation;
import io.slotwright.node.type.bitmap.Bits;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Single bits, counting and searching, and BITOP. */
public final class BitCommands {
    private BitCommands() {}

    public static void register(CommandTable table) {
        table.add(bitmap("SETBIT", 4)
                .flags(WRITE, DENYOOM)
                .key(1, RW, ACCESS, UPDATE)
                .runs(BitCommands::set));
        table.add(bitmap("GETBIT", 3).flags(READONLY, FAST).key(1, RO, ACCESS).runs(BitCommands::get));
        table.add(bitmap("BITCOUNT", -2).flags(READONLY).key(1, RO, ACCESS).runs(BitCommands::count));
        table.add(bitmap("BITPOS", -3).flags(READONLY).key(1, RO, ACCESS).runs(BitCommands::find));
        table.add(bitmap("BITOP", -4)
                .flags(WRITE, DENYOOM)
                .key(2, OW, UPDATE)
                .keys(3, -1, 1, RO, ACCESS)
                .runs(BitCommands::combine));
        BitFieldCommands.register(table);
    }

    static CommandBuilder bitmap(String name, int arity) {
        return command(name, arity).in(Category.BITMAP);
    }

    /** A missing key reads as an empty string. */
    static Slice read(Call call, int index) {
        Entry entry = call.keys().read(call.arg(index), ValueType.STRING);
        return entry == null ? new Slice() : entry.view(new Slice());
    }

    /** The offset of a bit, given as a number of units of so many bits. */
    static long parseOffset(Call call, Slice word, int unitBits) {
        long maxBytes = call.client().isNormal() ? call.engine().options().maxStringBytes() : 1L << 30;
        long units = Longs.parseOrMin(word);
        if (units < 0 || units > (maxBytes * Byte.SIZE - 1) / unitBits) {
            throw CommandException.error("bit offset is not an integer or out of range");
        }
        return units * unitBits;
    }

    /** The command's string, made or padded with zeros so that it has this bit. */
    static Slice reach(Call call, @Nullable Entry existing, long bit) {
        int oldLength = existing == null ? 0 : existing.length();
        int length = Math.max(oldLength, (int) (bit / Byte.SIZE) + 1);
        Entry entry =
                existing == null ? call.keys().create(call.arg(1), ValueType.STRING, length, Entry.NEVER) : existing;
        if (length > oldLength) {
            entry.resize(length);
            Arrays.fill(entry.array(), entry.offset() + oldLength, entry.offset() + length, (byte) 0);
        }
        return entry.view(new Slice());
    }

    private static void set(Call call) {
        long bit = parseOffset(call, call.arg(2), 1);
        long value = call.args().longAt(3, 0, 1, "bit is not an integer or out of range");
        Entry existing = call.keys().write(call.arg(1), ValueType.STRING);
        int oldLength = existing == null ? 0 : existing.length();
        Slice bytes = reach(call, existing, bit);
        int old = Bits.get(bytes, bit);
        if (old != value || bytes.length() != oldLength) {
            Bits.write(bytes, bit, 1, value);
            call.keys().changed(call.arg(1), EventClass.STRING, "setbit");
        }
        call.reply().integer(old);
    }

    private static void get(Call call) {
        long bit = parseOffset(call, call.arg(2), 1);
        call.reply().integer(Bits.get(read(call, 1), bit));
    }

    /** Both ends are included. */
    private record BitRange(long first, long last) {
        /** From a client's indexes of bytes or bits, which count from the end if negative. */
        static BitRange of(long start, long end, int unitBits, int lengthBytes) {
            long units = (long) lengthBytes * Byte.SIZE / unitBits;
            long first = Math.clamp(start < 0 ? units + start : start, 0, units);
            long last = Math.min(units - 1, Math.max(0, end < 0 ? units + end : end));
            return new BitRange(first * unitBits, (last + 1) * unitBits - 1);
        }
    }

    private static int unitBits(Args args, int index) {
        return index >= args.count() || MultiPop.isFirstOf(args.get(index), "BYTE", "BIT") ? Byte.SIZE : 1;
    }

    private static void count(Call call) {
        Args args = call.args();
        Entry entry = call.keys().read(args.get(1), ValueType.STRING);
        if (entry == null) {
            call.reply().integer(0);
            return;
        }
        if (args.count() == 3 || args.count() > 5) {
            throw CommandException.syntax();
        }
        long start = args.count() > 2 ? args.longAt(2) : 0;
        long end = args.count() > 2 ? args.longAt(3) : -1;
        if (start < 0 && start > end) {
            call.reply().integer(0);
            return;
        }
        BitRange range = BitRange.of(start, end, unitBits(args, 4), entry.length());
        call.reply().integer(Bits.count(entry.view(new Slice()), range.first(), range.last()));
    }

    private static void find(Call call) {
        Args args = call.args();
        long wanted = args.longAt(2);
        if (wanted != 0 && wanted != 1) {
            throw CommandException.error("The bit argument must be 1 or 0.");
        }
        Entry entry = call.keys().read(args.get(1), ValueType.STRING);
        if (entry == null) {
            call.reply().integer(wanted == 0 ? 0 : -1);
            return;
        }
        if (args.count() > 6) {
            throw CommandException.syntax();
        }
        long start = args.count() > 3 ? args.longAt(3) : 0;
        int unitBits = unitBits(args, 5);
        boolean hasEnd = args.count() > 4;
        BitRange range = BitRange.of(start, hasEnd ? args.longAt(4) : -1, unitBits, entry.length());
        long found = Bits.find(entry.view(new Slice()), range.first(), range.last(), (int) wanted);
        // Without an end, the string counts as going on in zeros.
        boolean beyondTheEnd = found < 0 && wanted == 0 && !hasEnd && range.first() <= range.last();
        call.reply().integer(beyondTheEnd ? range.last() + 1 : found);
    }

    private static void combine(Call call) {
        Args args = call.args();
        BitOperation operation = Stream.of(BitOperation.values())
                .filter(known -> args.is(1, known.name()))
                .findAny()
                .orElseThrow(CommandException::syntax);
        if (operation == BitOperation.NOT && args.count() != 4) {
            throw CommandException.error("BITOP NOT must be called with a single source key.");
        }
        List<Slice> sources = IntStream.range(3, args.count())
                .mapToObj(index -> read(call, index))
                .toList();
        Cell result = new LooseCell(ValueType.STRING);
        operation.apply(sources, result);
        CollectionKeys.store(call, args.get(2), result, result.length(), EventClass.STRING, "set");
    }
}
