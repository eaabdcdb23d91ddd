package io.slotwright.node.command.set;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.DENYOOM;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.Flag.WRITE;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.DELETE;
import static io.slotwright.node.engine.KeyFlag.INSERT;
import static io.slotwright.node.engine.KeyFlag.RO;
import static io.slotwright.node.engine.KeyFlag.RW;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionKeys;
import io.slotwright.node.command.collection.CollectionScan;
import io.slotwright.node.command.collection.RandomPicks;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.set.Sets;

/** The commands on the members of one set. */
public final class MemberCommands {
    private static final int MEMBERS_PER_EFFECT = 1024;

    private MemberCommands() {}

    public static void register(CommandTable table) {
        table.add(set("SADD", -3).flags(WRITE, DENYOOM, FAST).key(1, RW, INSERT).runs(MemberCommands::add));
        table.add(set("SREM", -3).flags(WRITE, FAST).key(1, RW, DELETE).runs(MemberCommands::remove));
        table.add(set("SMOVE", 4)
                .flags(WRITE, FAST)
                .key(1, RW, ACCESS, DELETE)
                .key(2, RW, INSERT)
                .runs(MemberCommands::move));
        table.add(set("SPOP", -2).flags(WRITE, FAST).key(1, RW, ACCESS, DELETE).runs(MemberCommands::pop));
        table.add(set("SCARD", 2)
                .flags(READONLY, FAST)
                .key(1, RO)
                .runs(call -> call.reply().integer(Sets.size(read(call, 1)))));
        table.add(set("SISMEMBER", 3)
                .flags(READONLY, FAST)
                .key(1, RO)
                .runs(call -> call.reply().integer(Sets.contains(read(call, 1), call.arg(2)))));
        table.add(set("SMISMEMBER", -3).flags(READONLY, FAST).key(1, RO, ACCESS).runs(MemberCommands::containsEach));
        table.add(set("SMEMBERS", 2)
                .flags(READONLY)
                .key(1, RO, ACCESS)
                .runs(call -> replyMembers(call.reply(), read(call, 1))));
        table.add(set("SRANDMEMBER", -2).flags(READONLY).key(1, RO, ACCESS).runs(MemberCommands::random));
        table.add(set("SSCAN", -3).flags(READONLY).key(1, RO, ACCESS).runs(MemberCommands::scan));
        SetAlgebra.register(table);
    }

    static CommandBuilder set(String name, int arity) {
        return command(name, arity).in(Category.SET);
    }

    /** A missing key reads as an empty set. */
    static Cell read(Call call, int index) {
        Entry set = call.keys().read(call.arg(index), ValueType.SET);
        return set == null ? new LooseCell(ValueType.SET) : set;
    }

    static void replyMembers(Reply reply, Cell set) {
        reply.set(Sets.size(set));
        Sets.forEach(set, reply::bulk);
    }

    private static void add(Call call) {
        Args args = call.args();
        Entry set = CollectionKeys.writeOrCreate(call, args.get(1), ValueType.SET);
        int added = 0;
        for (int i = 2; i < args.count(); i++) {
            added += Sets.add(set, args.get(i)) ? 1 : 0;
        }
        CollectionKeys.changed(call, args.get(1), added, EventClass.SET, "sadd");
        call.reply().integer(added);
    }

    private static void remove(Call call) {
        Entry set = call.keys().write(call.arg(1), ValueType.SET);
        int removed = 0;
        if (set != null) {
            for (int i = 2; i < call.args().count(); i++) {
                removed += Sets.remove(set, call.arg(i)) ? 1 : 0;
            }
            removed(call, set, removed, "srem");
        }
        call.reply().integer(removed);
    }

    private static void removed(Call call, Entry set, int count, String event) {
        CollectionKeys.changed(call, call.arg(1), count, EventClass.SET, event);
        CollectionKeys.removeIfEmpty(call, call.arg(1), set, Sets.size(set));
    }

    private static void move(Call call) {
        Entry source = call.keys().write(call.arg(1), ValueType.SET);
        if (source == null) {
            call.reply().integer(0);
            return;
        }
        Entry target = call.keys().write(call.arg(2), ValueType.SET);
        Slice member = call.arg(3);
        boolean present = Sets.contains(source, member);
        if (present && !call.arg(1).contentEquals(call.arg(2))) {
            Sets.remove(source, member);
            removed(call, source, 1, "srem");
            if (Sets.add(target == null ? call.keys().create(call.arg(2), ValueType.SET) : target, member)) {
                call.keys().changed(call.arg(2), EventClass.SET, "sadd");
            }
        }
        call.reply().integer(present);
    }

    private static void pop(Call call) {
        if (call.args().count() > 3) {
            throw CommandException.syntax();
        }
        boolean counted = call.args().count() == 3;
        long wanted = counted ? call.args().countAt(2) : 1;
        Entry set = call.keys().write(call.arg(1), ValueType.SET);
        int size = set == null ? 0 : Sets.size(set);
        int count = (int) Math.min(wanted, size);
        if (counted) {
            call.reply().set(count);
        } else if (set == null) {
            call.reply().nil();
        }
        if (set == null) {
            return;
        }
        if (counted && count == size) {
            Sets.forEach(set, call.reply()::bulk);
            call.replicateAs("DEL", call.arg(1));
            call.keys().changed(call.arg(1), EventClass.SET, "spop");
            CollectionKeys.removeIfEmpty(call, call.arg(1), set, 0);
            return;
        }
        for (int left = count; left > 0; left -= MEMBERS_PER_EFFECT) {
            popRandom(call, set, Math.min(left, MEMBERS_PER_EFFECT));
        }
        removed(call, set, count, "spop");
    }

    private static void popRandom(Call call, Entry set, int count) {
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            effect.array(2 + count);
            effect.bulk("SREM");
            effect.bulk(call.arg(1));
        }
        for (int i = 0; i < count; i++) {
            int position = RandomPicks.one(Sets.size(set));
            Sets.visit(set, position, position + 1, member -> {
                call.reply().bulk(member);
                if (effect != null) {
                    effect.bulk(member);
                }
            });
            Sets.removeAt(set, position);
        }
    }

    private static void containsEach(Call call) {
        Cell set = read(call, 1);
        call.reply().array(call.args().count() - 2);
        for (int i = 2; i < call.args().count(); i++) {
            call.reply().integer(Sets.contains(set, call.arg(i)));
        }
    }

    private static void random(Call call) {
        if (call.args().count() > 3) {
            throw CommandException.syntax();
        }
        boolean single = call.args().count() == 2;
        long count = single ? 1 : RandomPicks.parseCount(call.args(), "");
        Cell set = read(call, 1);
        int size = Sets.size(set);
        Reply reply = call.reply();
        if (!single) {
            reply.array(RandomPicks.total(size, count));
        } else if (size == 0) {
            reply.nil();
        }
        RandomPicks.pick(size, count, position -> Sets.visit(set, position, position + 1, reply::bulk));
    }

    private static void scan(Call call) {
        CollectionScan.run(
                call,
                ValueType.SET,
                Sets::size,
                (set, range, request, into) -> Sets.visit(set, range.from(), range.to(), member -> {
                    if (request.matches(member)) {
                        into.next().bulk(member);
                    }
                }));
    }
}
