package io.slotwright.node.command.list;

import static io.slotwright.node.engine.CommandBuilder.command;
import static io.slotwright.node.engine.Flag.FAST;
import static io.slotwright.node.engine.Flag.READONLY;
import static io.slotwright.node.engine.KeyFlag.ACCESS;
import static io.slotwright.node.engine.KeyFlag.RO;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.IndexRange;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Category;
import io.slotwright.node.engine.CommandBuilder;
import io.slotwright.node.engine.CommandTable;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.Reply;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import io.slotwright.node.type.list.Lists;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reading lists. */
final class ListReads {
    private static final long NO_COUNT = -1;

    private ListReads() {}

    static void register(CommandTable table) {
        table.add(command("LLEN", 2)
                .in(Category.LIST)
                .flags(READONLY, FAST)
                .key(1, RO)
                .runs(ListReads::length));
        table.add(reading("LINDEX", 3).runs(ListReads::get));
        table.add(reading("LRANGE", 4).runs(ListReads::range));
        table.add(reading("LPOS", -3).runs(ListReads::find));
    }

    private static CommandBuilder reading(String name, int arity) {
        return ListCommands.list(name, arity).flags(READONLY).key(1, RO, ACCESS);
    }

    private static @Nullable Entry read(Call call) {
        return call.keys().read(call.arg(1), ValueType.LIST);
    }

    /** The position that a client's index names, or -1. */
    static int position(long index, Cell list) {
        int size = Lists.size(list);
        return index < -size || index >= size ? -1 : (int) (index < 0 ? size + index : index);
    }

    static void replyElements(Reply reply, Cell list, int index, int count, boolean backwards) {
        reply.array(count);
        if (!backwards && reply instanceof RespWriter writer) {
            Lists.writeBulks(list, index, count, writer);
            return;
        }
        Lists.walk(list, index, count, backwards, element -> {
            reply.bulk(element);
            return true;
        });
    }

    private static void length(Call call) {
        Entry list = read(call);
        call.reply().integer(list == null ? 0 : Lists.size(list));
    }

    private static void get(Call call) {
        Entry list = read(call);
        int index = list == null ? -1 : position(call.args().longAt(2), list);
        if (list == null || index < 0) {
            call.reply().nil();
        } else {
            call.reply().bulk(Lists.get(list, index, new Slice()));
        }
    }

    private static void range(Call call) {
        long first = call.args().longAt(2);
        long last = call.args().longAt(3);
        Entry list = read(call);
        if (list == null) {
            call.reply().array(0);
        } else {
            IndexRange range = IndexRange.of(first, last, Lists.size(list));
            replyElements(call.reply(), list, range.from(), range.count(), false);
        }
    }

    private static void find(Call call) {
        Args args = call.args();
        long rank = 1;
        long count = NO_COUNT;
        long maxLength = 0;
        for (int at = 3; at < args.count(); at += 2) {
            switch (at + 1 < args.count() ? args.keyword(at) : "") {
                case "RANK" -> rank = args.longAt(at + 1, -Long.MAX_VALUE, Long.MAX_VALUE);
                case "COUNT" -> count = args.longAt(at + 1, 0, Long.MAX_VALUE, "COUNT can't be negative");
                case "MAXLEN" -> maxLength = args.longAt(at + 1, 0, Long.MAX_VALUE, "MAXLEN can't be negative");
                default -> throw CommandException.syntax();
            }
            if (rank == 0) {
                throw CommandException.error(
                        "RANK can't be zero: use 1 to start from the first match, 2 from the second"
                                + " ... or use negative to start from the end of the list");
            }
        }
        Entry list = read(call);
        List<Integer> found =
                list == null ? List.of() : matches(list, args.get(2), rank, count == NO_COUNT ? 1 : count, maxLength);
        if (count != NO_COUNT) {
            call.reply().array(found.size());
        } else if (found.isEmpty()) {
            call.reply().nil();
        }
        for (int index : found) {
            call.reply().integer(index);
        }
    }

    /** A count or a length of zero is no limit. */
    private static List<Integer> matches(Cell list, Slice wanted, long rank, long count, long maxLength) {
        int size = Lists.size(list);
        List<Integer> found = new ArrayList<>();
        int[] index = {rank < 0 ? size - 1 : 0};
        long[] toSkip = {Math.abs(rank) - 1};
        Lists.walk(list, index[0], maxLength == 0 ? size : (int) Math.min(maxLength, size), rank < 0, element -> {
            if (element.contentEquals(wanted) && toSkip[0]-- <= 0) {
                found.add(index[0]);
            }
            index[0] += Long.signum(rank);
            return count == 0 || found.size() < count;
        });
        return found;
    }
}
