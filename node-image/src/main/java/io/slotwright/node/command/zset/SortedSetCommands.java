package io.slotwright.node.command.zset;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;
import static io.slotwright.node.engine.KeyFlag.UPDATE;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.collection.CollectionScan;
import io.slotwright.node.command.collection.RandomPicks;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.zset.SortedSets;

/** The commands on single members of a sorted set. */
public final class SortedSetCommands {
    private SortedSetCommands() {}

    public static void register(CommandTable table) {
        table.add(
                zset("ZADD", -4).flags(WRITE, DENYOOM, FAST).key(1, RW, UPDATE).runs(ScoreUpdates::add));
        table.add(zset("ZINCRBY", 4)
                .flags(WRITE, DENYOOM, FAST)
                .key(1, RW, ACCESS, UPDATE)
                .runs(ScoreUpdates::increment));
        table.add(zset("ZREM", -3).flags(WRITE, FAST).key(1, RW, DELETE).runs(SortedSetCommands::remove));
        table.add(zset("ZCARD", 2)
                .flags(READONLY, FAST)
                .key(1, RO)
                .runs(call -> call.reply().integer(SortedSets.size(read(call, 1)))));
        table.add(reading("ZSCORE", 3)
                .flags(FAST)
                .runs(call -> replyScore(call.reply(), SortedSets.score(read(call, 1), call.arg(2)))));
        table.add(reading("ZMSCORE", -3).flags(FAST).runs(SortedSetCommands::scores));
        table.add(reading("ZRANK", -3).flags(FAST).runs(call -> rank(call, false)));
        table.add(reading("ZREVRANK", -3).flags(FAST).runs(call -> rank(call, true)));
        table.add(reading("ZRANDMEMBER", -2).runs(SortedSetCommands::random));
        table.add(reading("ZSCAN", -3).runs(SortedSetCommands::scan));
        RangeCommands.register(table);
        SortedSetPops.register(table);
        SortedSetAlgebra.register(table);
    }

    static CommandBuilder zset(String name, int arity) {
        return command(name, arity).in(Category.SORTEDSET);
    }

    static CommandBuilder reading(String name, int arity) {
        return zset(name, arity).flags(READONLY).key(1, RO, ACCESS);
    }

    /** A missing key reads as an empty set. */
    public static Cell read(Call call, int index) {
        Entry set = call.keys().read(call.arg(index), ValueType.ZSET);
        return set == null ? new LooseCell(ValueType.ZSET) : set;
    }

    static void replyScore(Reply reply, double score) {
        if (Double.isNaN(score)) {
            reply.nil();
        } else {
            reply.decimal(score);
        }
    }

    static void removed(Call call, Slice key, Entry set, int count, String event) {
        CollectionKeys.changed(call, key, count, EventClass.ZSET, event);
        CollectionKeys.removeIfEmpty(call, key, set, SortedSets.size(set));
    }

    private static void remove(Call call) {
        Entry set = call.keys().write(call.arg(1), ValueType.ZSET);
        int removed = 0;
        if (set != null) {
            for (int i = 2; i < call.args().count(); i++) {
                removed += SortedSets.remove(set, call.arg(i)) ? 1 : 0;
            }
            removed(call, call.arg(1), set, removed, "zrem");
        }
        call.reply().integer(removed);
    }

    private static void scores(Call call) {
        Cell set = read(call, 1);
        call.reply().array(call.args().count() - 2);
        for (int i = 2; i < call.args().count(); i++) {
            replyScore(call.reply(), SortedSets.score(set, call.arg(i)));
        }
    }

    private static void rank(Call call, boolean reverse) {
        if (call.args().count() > 4) {
            throw CommandException.wrongArity(call.command().name());
        }
        boolean withScore = call.args().count() == 4;
        if (withScore && !call.args().is(3, "WITHSCORE")) {
            throw CommandException.syntax();
        }
        Cell set = read(call, 1);
        Reply reply = call.reply();
        double score = SortedSets.score(set, call.arg(2));
        if (Double.isNaN(score)) {
            if (withScore) {
                reply.nilArray();
            } else {
                reply.nil();
            }
            return;
        }
        int rank = SortedSets.rank(set, call.arg(2));
        if (withScore) {
            reply.array(2);
        }
        reply.integer(reverse ? SortedSets.size(set) - 1 - rank : rank);
        if (withScore) {
            reply.decimal(score);
        }
    }

    private static void random(Call call) {
        boolean single = call.args().count() == 2;
        long count = single ? 1 : RandomPicks.parseCount(call.args(), "WITHSCORES");
        Cell set = read(call, 1);
        int size = SortedSets.size(set);
        Reply reply = call.reply();
        Listing listing = Listing.of(reply, call.args().count() == 4);
        if (!single) {
            listing.begin(reply, RandomPicks.total(size, count));
        } else if (size == 0) {
            reply.nil();
        }
        RandomPicks.pick(
                size,
                count,
                position -> SortedSets.visit(
                        set, position, position + 1, (member, score) -> listing.write(reply, member, score)));
    }

    private static void scan(Call call) {
        CollectionScan.run(
                call,
                ValueType.ZSET,
                SortedSets::size,
                (set, range, request, into) -> SortedSets.visit(set, range.from(), range.to(), (member, score) -> {
                    if (request.matches(member)) {
                        into.next().bulk(member);
                        into.next().bulk(Doubles.format(score));
                    }
                }));
    }
}
