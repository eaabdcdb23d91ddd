package io.slotwright.node.command.zset;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.BLOCKING;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.RW;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.MultiPop;
import io.slotwright.node.engine.Block;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.zset.SortedSets;

/** Taking the lowest or highest members, at once or when they come. Every form replicates as ZPOPMIN or ZPOPMAX. */
final class SortedSetPops {
    private SortedSetPops() {}

    static void register(CommandTable table) {
        table.add(popping("ZPOPMIN", -2).flags(FAST).key(1, RW, ACCESS, DELETE).runs(call -> pop(call, true)));
        table.add(popping("ZPOPMAX", -2).flags(FAST).key(1, RW, ACCESS, DELETE).runs(call -> pop(call, false)));
        table.add(popping("BZPOPMIN", -3)
                .flags(FAST, BLOCKING)
                .keys(1, -2, 1, RW, ACCESS, DELETE)
                .runs(call -> popOrBlock(call, true)));
        table.add(popping("BZPOPMAX", -3)
                .flags(FAST, BLOCKING)
                .keys(1, -2, 1, RW, ACCESS, DELETE)
                .runs(call -> popOrBlock(call, false)));
        table.add(popping("ZMPOP", -4).keysCounted(1, RW, ACCESS, DELETE).runs(call -> popMany(call, false)));
        table.add(popping("BZMPOP", -5)
                .flags(BLOCKING)
                .keysCounted(2, RW, ACCESS, DELETE)
                .runs(call -> popMany(call, true)));
    }

    private static CommandBuilder popping(String name, int arity) {
        return command(name, arity).in(Category.SORTEDSET).flags(WRITE);
    }

    private static void pop(Call call, boolean lowest) {
        if (call.args().count() > 3) {
            throw CommandException.syntax();
        }
        boolean counted = call.args().count() == 3;
        long wanted = counted ? call.args().countAt(2) : 1;
        Entry set = call.keys().write(call.arg(1), ValueType.ZSET);
        int count = set == null ? 0 : (int) Math.min(wanted, SortedSets.size(set));
        Listing listing = counted ? Listing.of(call.reply(), true) : Listing.FLAT;
        listing.begin(call.reply(), count);
        if (set != null && count > 0) {
            take(call, call.arg(1), set, lowest, count, listing);
        }
    }

    private static void take(Call call, Slice key, Entry set, boolean lowest, int count, Listing listing) {
        int from = lowest ? 0 : SortedSets.size(set) - count;
        SortedSets.range(
                set, from, from + count, !lowest, (member, score) -> listing.write(call.reply(), member, score));
        SortedSets.removeRange(set, from, from + count);
        SortedSetCommands.removed(call, key, set, count, lowest ? "zpopmin" : "zpopmax");
    }

    private static void popOrBlock(Call call, boolean lowest) {
        int lastKey = call.args().count() - 2;
        long timeoutMs = Block.parseSeconds(call.arg(lastKey + 1));
        boolean served = MultiPop.withFirstKey(call, 1, lastKey, ValueType.ZSET, (key, set) -> {
            call.reply().array(3);
            call.reply().bulk(key);
            take(call, key, set, lowest, 1, Listing.FLAT);
            call.replicateAs(lowest ? "ZPOPMIN" : "ZPOPMAX", key);
        });
        if (!served) {
            call.block(Block.on(call.args(), 1, lastKey, ValueType.ZSET, timeoutMs));
        }
    }

    private static void popMany(Call call, boolean blocking) {
        MultiPop request = MultiPop.parse(call.args(), blocking ? 2 : 1, "MIN", "MAX");
        long timeoutMs = blocking ? Block.parseSeconds(call.arg(1)) : 0;
        boolean served =
                MultiPop.withFirstKey(call, request.firstKey(), request.lastKey(), ValueType.ZSET, (key, set) -> {
                    int count = (int) Math.min(request.count(), SortedSets.size(set));
                    call.reply().array(2);
                    call.reply().bulk(key);
                    call.reply().array(count);
                    take(call, key, set, request.fromStart(), count, Listing.PAIRS);
                    call.replicateAs(request.fromStart() ? "ZPOPMIN" : "ZPOPMAX", key, count);
                });
        if (!served && blocking) {
            call.block(Block.on(call.args(), request.firstKey(), request.lastKey(), ValueType.ZSET, timeoutMs));
        } else if (!served) {
            call.reply().nilArray();
        }
    }
}
