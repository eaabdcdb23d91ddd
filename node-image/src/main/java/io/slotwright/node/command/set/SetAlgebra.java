package io.slotwright.node.command.set;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.set.Sets;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Intersection, union and difference of sets. */
final class SetAlgebra {
    private SetAlgebra() {}

    static void register(CommandTable table) {
        register(table, "SINTER", SetAlgebra::intersection);
        register(table, "SUNION", SetAlgebra::union);
        register(table, "SDIFF", SetAlgebra::difference);
        table.add(command("SINTERCARD", -3)
                .in(Category.SET)
                .flags(READONLY)
                .keysCounted(1, RO, ACCESS)
                .runs(SetAlgebra::countCommon));
    }

    private static void register(CommandTable table, String name, Function<List<Cell>, Cell> operation) {
        table.add(MemberCommands.set(name, -2)
                .flags(READONLY)
                .keys(1, -1, 1, RO, ACCESS)
                .runs(call -> MemberCommands.replyMembers(
                        call.reply(), operation.apply(read(call, 1, call.args().count())))));
        String event = name.toLowerCase(Locale.ROOT) + "store";
        table.add(MemberCommands.set(event, -3)
                .flags(WRITE, DENYOOM)
                .key(1, OW, UPDATE)
                .keys(2, -1, 1, RO, ACCESS)
                .runs(call -> {
                    Cell result = operation.apply(read(call, 2, call.args().count()));
                    CollectionKeys.store(call, call.arg(1), result, Sets.size(result), EventClass.SET, event);
                }));
    }

    private static List<Cell> read(Call call, int from, int to) {
        List<Cell> sets = new ArrayList<>(to - from);
        for (int i = from; i < to; i++) {
            sets.add(MemberCommands.read(call, i));
        }
        return sets;
    }

    private static Cell intersection(List<Cell> sets) {
        Cell result = new LooseCell(ValueType.SET);
        sets.sort(Comparator.comparingInt(Sets::size));
        Sets.forEach(sets.getFirst(), member -> {
            if (allOthersAnswer(true, sets, member)) {
                Sets.add(result, member);
            }
        });
        return result;
    }

    /** Whether each set after the first gives this answer when asked if it holds the member. */
    private static boolean allOthersAnswer(boolean answer, List<Cell> sets, Slice member) {
        for (int i = 1; i < sets.size(); i++) {
            if (Sets.contains(sets.get(i), member) != answer) {
                return false;
            }
        }
        return true;
    }

    private static Cell union(List<Cell> sets) {
        Cell result = new LooseCell(ValueType.SET);
        sets.forEach(set -> Sets.forEach(set, member -> Sets.add(result, member)));
        return result;
    }

    /** Either looks each member of the first set up in the others, or strikes theirs out: whichever is less work. */
    private static Cell difference(List<Cell> sets) {
        Cell first = sets.getFirst();
        if ((long) Sets.size(first) * sets.size() / 2
                > sets.stream().mapToLong(Sets::size).sum()) {
            Cell rest = LooseCell.copyOf(first);
            sets.stream().skip(1).forEach(set -> Sets.forEach(set, member -> Sets.remove(rest, member)));
            return rest;
        }
        Cell result = new LooseCell(ValueType.SET);
        Sets.forEach(first, member -> {
            if (allOthersAnswer(false, sets, member)) {
                Sets.add(result, member);
            }
        });
        return result;
    }

    private static void countCommon(Call call) {
        Args args = call.args();
        long keys = args.longAt(1, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        if (keys > args.count() - 2) {
            throw CommandException.error("Number of keys can't be greater than number of args");
        }
        long limit = 0;
        for (int at = 2 + (int) keys; at < args.count(); at += 2) {
            if (!args.is(at, "LIMIT") || at + 1 == args.count()) {
                throw CommandException.syntax();
            }
            limit = args.longAt(at + 1, 0, Long.MAX_VALUE, "LIMIT can't be negative");
        }
        List<Cell> sets = read(call, 2, 2 + (int) keys);
        sets.sort(Comparator.comparingInt(Sets::size));
        Cell smallest = sets.getFirst();
        long[] common = {0};
        for (int i = 0; i < Sets.size(smallest) && (limit == 0 || common[0] < limit); i++) {
            Sets.visit(smallest, i, i + 1, member -> common[0] += allOthersAnswer(true, sets, member) ? 1 : 0);
        }
        call.reply().integer(common[0]);
    }
}
