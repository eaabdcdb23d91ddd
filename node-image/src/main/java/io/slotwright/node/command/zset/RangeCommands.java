package io.slotwright.node.command.zset;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.OW;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.collection.IndexRange;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.zset.SortedSets;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Listing, counting, storing and removing ranges of a sorted set. */
final class RangeCommands {
    private RangeCommands() {}

    static void register(CommandTable table) {
        table.add(SortedSetCommands.reading("ZRANGE", -4).runs(call -> list(call, null, false)));
        table.add(SortedSetCommands.reading("ZREVRANGE", -4).runs(call -> list(call, RangeKind.RANK, true)));
        table.add(command("ZRANGESTORE", -5)
                .in(Category.SORTEDSET)
                .flags(WRITE, DENYOOM)
                .key(1, OW, UPDATE)
                .key(2, RO, ACCESS)
                .runs(RangeCommands::store));
        table.add(SortedSetCommands.reading("ZCOUNT", 4).flags(FAST).runs(call -> count(call, RangeKind.SCORE)));
        table.add(SortedSetCommands.reading("ZLEXCOUNT", 4).flags(FAST).runs(call -> count(call, RangeKind.LEX)));
        for (RangeKind kind : List.of(RangeKind.SCORE, RangeKind.LEX)) {
            table.add(SortedSetCommands.reading("ZRANGEBY" + kind, -4).runs(call -> list(call, kind, false)));
            table.add(SortedSetCommands.reading("ZREVRANGEBY" + kind, -4).runs(call -> list(call, kind, true)));
        }
        for (RangeKind kind : RangeKind.values()) {
            table.add(SortedSetCommands.zset("ZREMRANGEBY" + kind, 4)
                    .flags(WRITE)
                    .key(1, RW, DELETE)
                    .runs(call -> remove(call, kind)));
        }
    }

    private record Query(Function<Cell, IndexRange> ranks, boolean reverse, boolean withScores) {}

    /** Only where the command's name gives no kind may the options choose the kind and the direction. */
    private static Query parse(Args args, int keyIndex, @Nullable RangeKind named, boolean namedReverse) {
        RangeKind kind = named;
        boolean reverse = namedReverse;
        boolean withScores = false;
        long offset = 0;
        long limit = -1;
        for (int at = keyIndex + 3; at < args.count(); at++) {
            if (keyIndex == 1 && args.is(at, "WITHSCORES")) {
                withScores = true;
            } else if (args.is(at, "LIMIT") && at + 2 < args.count()) {
                offset = args.longAt(++at);
                limit = args.longAt(++at);
            } else if (named == null && !reverse && args.is(at, "REV")) {
                reverse = true;
            } else if (kind == null && (args.is(at, "BYSCORE") || args.is(at, "BYLEX"))) {
                kind = args.is(at, "BYLEX") ? RangeKind.LEX : RangeKind.SCORE;
            } else {
                throw CommandException.syntax();
            }
        }
        if (withScores && kind == RangeKind.LEX) {
            throw CommandException.error("syntax error, WITHSCORES not supported in combination with BYLEX");
        }
        Slice start = args.get(keyIndex + 1);
        Slice stop = args.get(keyIndex + 2);
        return new Query(
                select(kind == null ? RangeKind.RANK : kind, start, stop, reverse, offset, limit), reverse, withScores);
    }

    private static Function<Cell, IndexRange> select(
            RangeKind kind, Slice start, Slice stop, boolean reverse, long offset, long limit) {
        if (kind != RangeKind.RANK) {
            return kind.parse(reverse ? stop : start, reverse ? start : stop)
                    .andThen(ranks -> ranks.limited(offset, limit, reverse));
        }
        if (limit != -1) {
            throw CommandException.error(
                    "syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX");
        }
        Function<Cell, IndexRange> ranks = kind.parse(start, stop);
        return reverse ? set -> ranks.apply(set).mirrored(SortedSets.size(set)) : ranks;
    }

    private static void list(Call call, @Nullable RangeKind kind, boolean reverse) {
        Query query = parse(call.args(), 1, kind, reverse);
        Cell set = SortedSetCommands.read(call, 1);
        Listing.of(call.reply(), query.withScores())
                .writeRange(call.reply(), set, query.ranks().apply(set), query.reverse());
    }

    private static void store(Call call) {
        Query query = parse(call.args(), 2, null, false);
        Cell source = SortedSetCommands.read(call, 2);
        IndexRange ranks = query.ranks().apply(source);
        Cell result = new LooseCell(ValueType.ZSET);
        SortedSets.range(
                source, ranks.from(), ranks.to(), false, (member, score) -> SortedSets.put(result, member, score));
        CollectionKeys.store(call, call.arg(1), result, ranks.count(), EventClass.ZSET, "zrangestore");
    }

    private static void count(Call call, RangeKind kind) {
        call.reply()
                .integer(kind.parse(call.arg(2), call.arg(3))
                        .apply(SortedSetCommands.read(call, 1))
                        .count());
    }

    private static void remove(Call call, RangeKind kind) {
        Function<Cell, IndexRange> range = kind.parse(call.arg(2), call.arg(3));
        Entry set = call.keys().write(call.arg(1), ValueType.ZSET);
        IndexRange ranks = set == null ? IndexRange.EMPTY : range.apply(set);
        if (set != null && ranks.count() > 0) {
            SortedSets.removeRange(set, ranks.from(), ranks.to());
            SortedSetCommands.removed(
                    call, call.arg(1), set, ranks.count(), call.command().name());
        }
        call.reply().integer(ranks.count());
    }
}
