package io.slotwright.node.command.list;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.collection.IndexRange;
import io.slotwright.node.command.collection.MultiPop;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.list.Lists;
import org.jspecify.annotations.Nullable;

/** Adding to lists and editing them. */
public final class ListCommands {
    private ListCommands() {}

    public static void register(CommandTable table) {
        table.add(pushing("LPUSH").runs(call -> push(call, true, true)));
        table.add(pushing("RPUSH").runs(call -> push(call, false, true)));
        table.add(pushing("LPUSHX").runs(call -> push(call, true, false)));
        table.add(pushing("RPUSHX").runs(call -> push(call, false, false)));
        table.add(list("LINSERT", 5).flags(WRITE, DENYOOM).key(1, RW, INSERT).runs(ListCommands::insert));
        table.add(list("LSET", 4).flags(WRITE, DENYOOM).key(1, RW, UPDATE).runs(ListCommands::set));
        table.add(list("LTRIM", 4).flags(WRITE).key(1, RW, DELETE).runs(ListCommands::trim));
        table.add(list("LREM", 4).flags(WRITE).key(1, RW, DELETE).runs(ListCommands::remove));
        ListReads.register(table);
        ListPops.register(table);
    }

    static CommandBuilder list(String name, int arity) {
        return command(name, arity).in(Category.LIST);
    }

    private static CommandBuilder pushing(String name) {
        return list(name, -3).flags(WRITE, DENYOOM, FAST).key(1, RW, INSERT);
    }

    private static @Nullable Entry write(Call call) {
        return call.keys().write(call.arg(1), ValueType.LIST);
    }

    private static void push(Call call, boolean left, boolean creates) {
        Args args = call.args();
        Entry list = creates ? CollectionKeys.writeOrCreate(call, args.get(1), ValueType.LIST) : write(call);
        if (list == null) {
            call.reply().integer(0);
            return;
        }
        int size = 0;
        for (int i = 2; i < args.count(); i++) {
            size = Lists.push(list, left, args.get(i));
        }
        CollectionKeys.changed(call, args.get(1), args.count() - 2, EventClass.LIST, left ? "lpush" : "rpush");
        call.reply().integer(size);
    }

    private static void insert(Call call) {
        boolean before = MultiPop.isFirstOf(call.arg(2), "BEFORE", "AFTER");
        Entry list = write(call);
        if (list == null) {
            call.reply().integer(0);
            return;
        }
        int pivot = indexOfMatch(list, call.arg(3), 1, false);
        if (pivot >= 0) {
            Lists.insert(list, before ? pivot : pivot + 1, call.arg(4));
            call.keys().changed(call.arg(1), EventClass.LIST, "linsert");
        }
        call.reply().integer(pivot < 0 ? -1 : Lists.size(list));
    }

    /** Where the element occurs for the nth time from one end, or -1. */
    private static int indexOfMatch(Cell list, Slice wanted, long nth, boolean backwards) {
        int size = Lists.size(list);
        int[] passed = {0};
        long[] matches = {0};
        Lists.walk(list, backwards ? size - 1 : 0, size, backwards, element -> {
            if (element.contentEquals(wanted) && ++matches[0] == nth) {
                return false;
            }
            passed[0]++;
            return true;
        });
        return passed[0] == size ? -1 : backwards ? size - 1 - passed[0] : passed[0];
    }

    private static void set(Call call) {
        Entry list = write(call);
        if (list == null) {
            throw CommandException.noSuchKey();
        }
        int index = ListReads.position(call.args().longAt(2), list);
        if (index < 0) {
            throw CommandException.error("index out of range");
        }
        Lists.insert(list, index, call.arg(3));
        Lists.remove(list, index + 1, 1);
        call.keys().changed(call.arg(1), EventClass.LIST, "lset");
        call.reply().ok();
    }

    private static void trim(Call call) {
        long first = call.args().longAt(2);
        long last = call.args().longAt(3);
        Entry list = write(call);
        if (list != null) {
            int size = Lists.size(list);
            IndexRange kept = IndexRange.of(first, last, size);
            Lists.remove(list, kept.to(), size - kept.to());
            Lists.remove(list, 0, kept.from());
            CollectionKeys.changed(call, call.arg(1), Math.max(1, size - kept.count()), EventClass.LIST, "ltrim");
            CollectionKeys.removeIfEmpty(call, call.arg(1), list, kept.count());
        }
        call.reply().ok();
    }

    private static void remove(Call call) {
        long count = call.args().longAt(2, -Long.MAX_VALUE, Long.MAX_VALUE);
        Entry list = write(call);
        int removed = 0;
        if (list != null) {
            int from = count < 0 ? Math.max(0, indexOfMatch(list, call.arg(3), -count, true)) : 0;
            int limit = count == 0 ? Integer.MAX_VALUE : (int) Math.min(Math.abs(count), Integer.MAX_VALUE);
            removed = Lists.removeEqual(list, from, call.arg(3), limit);
            CollectionKeys.changed(call, call.arg(1), removed, EventClass.LIST, "lrem");
            CollectionKeys.removeIfEmpty(call, call.arg(1), list, Lists.size(list));
        }
        call.reply().integer(removed);
    }
}
