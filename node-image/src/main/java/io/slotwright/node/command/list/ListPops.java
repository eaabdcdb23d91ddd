package io.slotwright.node.command.list;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.BLOCKING;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.RW;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.collection.MultiPop;
import io.slotwright.node.engine.Block;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.list.Lists;

/** Taking elements from the ends of lists, at once or when they come. A blocking form replicates as the plain one. */
final class ListPops {
    private ListPops() {}

    static void register(CommandTable table) {
        table.add(popping("LPOP", -2).flags(FAST).key(1, RW, ACCESS, DELETE).runs(call -> pop(call, true)));
        table.add(popping("RPOP", -2).flags(FAST).key(1, RW, ACCESS, DELETE).runs(call -> pop(call, false)));
        table.add(popping("BLPOP", -3)
                .flags(BLOCKING)
                .keys(1, -2, 1, RW, ACCESS, DELETE)
                .runs(call -> popOrBlock(call, true)));
        table.add(popping("BRPOP", -3)
                .flags(BLOCKING)
                .keys(1, -2, 1, RW, ACCESS, DELETE)
                .runs(call -> popOrBlock(call, false)));
        table.add(popping("LMPOP", -4).keysCounted(1, RW, ACCESS, DELETE).runs(call -> popMany(call, false)));
        table.add(popping("BLMPOP", -5)
                .flags(BLOCKING)
                .keysCounted(2, RW, ACCESS, DELETE)
                .runs(call -> popMany(call, true)));
        table.add(moving("RPOPLPUSH", 3).runs(call -> moveOrNil(call, false, true)));
        table.add(moving("LMOVE", 5).runs(call -> moveOrNil(call, isLeft(call, 3), isLeft(call, 4))));
        table.add(moving("BRPOPLPUSH", 4).flags(BLOCKING).runs(call -> moveOrBlock(call, false, true)));
        table.add(
                moving("BLMOVE", 6).flags(BLOCKING).runs(call -> moveOrBlock(call, isLeft(call, 3), isLeft(call, 4))));
    }

    private static CommandBuilder popping(String name, int arity) {
        return command(name, arity).in(Category.LIST).flags(WRITE);
    }

    private static CommandBuilder moving(String name, int arity) {
        return command(name, arity)
                .in(Category.LIST)
                .flags(WRITE, DENYOOM)
                .key(1, RW, ACCESS, DELETE)
                .key(2, RW, INSERT);
    }

    private static boolean isLeft(Call call, int index) {
        return MultiPop.isFirstOf(call.arg(index), "LEFT", "RIGHT");
    }

    private static void pop(Call call, boolean left) {
        if (call.args().count() > 3) {
            throw CommandException.wrongArity(call.command().name());
        }
        boolean counted = call.args().count() == 3;
        long count = counted ? call.args().countAt(2) : 1;
        Entry list = call.keys().write(call.arg(1), ValueType.LIST);
        if (list == null && counted) {
            call.reply().nilArray();
        } else if (list == null) {
            call.reply().nil();
        } else if (counted) {
            take(call, call.arg(1), list, left, count);
        } else {
            takeOne(call, call.arg(1), list, left);
        }
    }

    private static void takeOne(Call call, Slice key, Entry list, boolean left) {
        int index = left ? 0 : Lists.size(list) - 1;
        call.reply().bulk(Lists.get(list, index, new Slice()));
        Lists.remove(list, index, 1);
        popped(call, key, list, left, 1);
    }

    private static int take(Call call, Slice key, Entry list, boolean left, long wanted) {
        int size = Lists.size(list);
        int count = (int) Math.min(wanted, size);
        ListReads.replyElements(call.reply(), list, left ? 0 : size - 1, count, !left);
        Lists.remove(list, left ? 0 : size - count, count);
        popped(call, key, list, left, count);
        return count;
    }

    private static void popped(Call call, Slice key, Entry list, boolean left, int count) {
        CollectionKeys.changed(call, key, count, EventClass.LIST, left ? "lpop" : "rpop");
        CollectionKeys.removeIfEmpty(call, key, list, Lists.size(list));
    }

    private static void popOrBlock(Call call, boolean left) {
        int lastKey = call.args().count() - 2;
        long timeoutMs = Block.parseSeconds(call.arg(lastKey + 1));
        boolean served = MultiPop.withFirstKey(call, 1, lastKey, ValueType.LIST, (key, list) -> {
            call.reply().array(2);
            call.reply().bulk(key);
            takeOne(call, key, list, left);
            call.replicateAs(left ? "LPOP" : "RPOP", key);
        });
        if (!served) {
            call.block(Block.on(call.args(), 1, lastKey, ValueType.LIST, timeoutMs));
        }
    }

    private static void popMany(Call call, boolean blocking) {
        MultiPop request = MultiPop.parse(call.args(), blocking ? 2 : 1, "LEFT", "RIGHT");
        long timeoutMs = blocking ? Block.parseSeconds(call.arg(1)) : 0;
        boolean served =
                MultiPop.withFirstKey(call, request.firstKey(), request.lastKey(), ValueType.LIST, (key, list) -> {
                    call.reply().array(2);
                    call.reply().bulk(key);
                    int count = take(call, key, list, request.fromStart(), request.count());
                    call.replicateAs(request.fromStart() ? "LPOP" : "RPOP", key, count);
                });
        if (!served && blocking) {
            call.block(Block.on(call.args(), request.firstKey(), request.lastKey(), ValueType.LIST, timeoutMs));
        } else if (!served) {
            call.reply().nilArray();
        }
    }

    private static void moveOrNil(Call call, boolean fromLeft, boolean toLeft) {
        if (!move(call, fromLeft, toLeft)) {
            call.reply().nil();
        }
    }

    private static void moveOrBlock(Call call, boolean fromLeft, boolean toLeft) {
        long timeoutMs = Block.parseSeconds(call.arg(call.args().count() - 1));
        if (move(call, fromLeft, toLeft)) {
            call.replicateAs("LMOVE", call.arg(1), call.arg(2), fromLeft ? "LEFT" : "RIGHT", toLeft ? "LEFT" : "RIGHT");
        } else if (call.canBlock()) {
            call.block(Block.on(call.args(), 1, 1, ValueType.LIST, timeoutMs));
        } else {
            call.reply().nil();
        }
    }

    /** Does nothing, and says so, if the source is missing. */
    private static boolean move(Call call, boolean fromLeft, boolean toLeft) {
        Entry source = call.keys().write(call.arg(1), ValueType.LIST);
        if (source == null) {
            return false;
        }
        Entry target = CollectionKeys.writeOrCreate(call, call.arg(2), ValueType.LIST);
        int index = fromLeft ? 0 : Lists.size(source) - 1;
        Slice element = Lists.get(source, index, new Slice()).copy();
        Lists.remove(source, index, 1);
        Lists.push(target, toLeft, element);
        call.keys().changed(call.arg(2), EventClass.LIST, toLeft ? "lpush" : "rpush");
        // A move counts as one change, though it touches two keys.
        call.countChanges(-1);
        popped(call, call.arg(1), source, fromLeft, 1);
        call.reply().bulk(element);
        return true;
    }
}
