package io.slotwright.node.command.hash;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RO;

import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.CollectionScan;
import io.slotwright.node.command.collection.RandomPicks;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.hash.Hashes;
import org.jspecify.annotations.Nullable;

/** Reading hashes. */
final class HashReads {
    private HashReads() {}

    static void register(CommandTable table) {
        table.add(reading("HGET", 3)
                .flags(FAST)
                .key(1, RO, ACCESS)
                .runs(call -> replyValue(call, read(call), call.arg(2))));
        table.add(reading("HMGET", -3).flags(FAST).key(1, RO, ACCESS).runs(HashReads::getMany));
        table.add(reading("HLEN", 2)
                .flags(FAST)
                .key(1, RO)
                .runs(call -> call.reply().integer(LiveFields.count(call, read(call)))));
        table.add(reading("HSTRLEN", 3).flags(FAST).key(1, RO).runs(HashReads::valueLength));
        table.add(reading("HEXISTS", 3).flags(FAST).key(1, RO).runs(HashReads::exists));
        table.add(reading("HKEYS", 2).key(1, RO, ACCESS).runs(call -> list(call, true, false)));
        table.add(reading("HVALS", 2).key(1, RO, ACCESS).runs(call -> list(call, false, true)));
        table.add(reading("HGETALL", 2).key(1, RO, ACCESS).runs(call -> list(call, true, true)));
        table.add(reading("HRANDFIELD", -2).key(1, RO, ACCESS).runs(HashReads::random));
        table.add(reading("HSCAN", -3).key(1, RO, ACCESS).runs(HashReads::scan));
    }

    static CommandBuilder reading(String name, int arity) {
        return command(name, arity).in(Category.HASH).flags(READONLY);
    }

    static @Nullable Entry read(Call call) {
        return call.keys().read(call.arg(1), ValueType.HASH);
    }

    private static void replyValue(Call call, @Nullable Entry hash, Slice field) {
        Slice value = new Slice();
        if (LiveFields.get(call, hash, field, value)) {
            call.reply().bulk(value);
        } else {
            call.reply().nil();
        }
    }

    private static void getMany(Call call) {
        Entry hash = read(call);
        call.reply().array(call.args().count() - 2);
        for (int i = 2; i < call.args().count(); i++) {
            replyValue(call, hash, call.arg(i));
        }
    }

    private static void valueLength(Call call) {
        Slice value = new Slice();
        call.reply().integer(LiveFields.get(call, read(call), call.arg(2), value) ? value.length() : 0);
    }

    private static void exists(Call call) {
        call.reply().integer(LiveFields.get(call, read(call), call.arg(2), new Slice()));
    }

    private static void list(Call call, boolean fields, boolean values) {
        Entry hash = read(call);
        Reply reply = call.reply();
        if (fields && values) {
            reply.map(LiveFields.count(call, hash));
        } else {
            reply.array(LiveFields.count(call, hash));
        }
        if (hash != null) {
            LiveFields.visit(call, hash, 0, Hashes.size(hash), (field, value) -> {
                if (fields) {
                    reply.bulk(field);
                }
                if (values) {
                    reply.bulk(value);
                }
            });
        }
    }

    private static void random(Call call) {
        boolean single = call.args().count() == 2;
        long count = single ? 1 : RandomPicks.parseCount(call.args(), "WITHVALUES");
        boolean pairs = call.args().count() == 4;
        Cell hash = withoutExpired(call, read(call));
        int size = Hashes.size(hash);
        Reply reply = call.reply();
        if (!single) {
            reply.array(RandomPicks.total(size, count) * (pairs && reply.protocol() == 2 ? 2 : 1));
        } else if (size == 0) {
            reply.nil();
        }
        RandomPicks.pick(
                size,
                count,
                position -> Hashes.visit(hash, position, position + 1, (field, value) -> {
                    if (pairs && reply.protocol() == 3) {
                        reply.array(2);
                    }
                    reply.bulk(field);
                    if (pairs) {
                        reply.bulk(value);
                    }
                }));
    }

    /** A uniform choice needs dense positions, so the live fields are copied while expired ones await removal. */
    private static Cell withoutExpired(Call call, @Nullable Entry hash) {
        if (hash != null && !LiveFields.hasExpired(call, hash)) {
            return hash;
        }
        Cell live = new LooseCell(ValueType.HASH);
        if (hash != null) {
            LiveFields.visit(call, hash, 0, Hashes.size(hash), (field, value) -> Hashes.put(live, field, value));
        }
        return live;
    }

    private static void scan(Call call) {
        CollectionScan.run(
                call,
                ValueType.HASH,
                Hashes::size,
                (hash, range, request, into) ->
                        LiveFields.visit(call, hash, range.from(), range.to(), (field, value) -> {
                            if (request.matches(field)) {
                                into.next().bulk(field);
                                into.next().bulk(value);
                            }
                        }));
    }
}
