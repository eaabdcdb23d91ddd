package io.slotwright.node.command.sort;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.IndexRange;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.Flag;
import io.slotwright.node.engine.KeyFlag;
import io.slotwright.node.engine.KeyList;
import io.slotwright.node.resp.Args;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The options of SORT. */
final class SortRequest {
    final List<KeyPattern> gets = new ArrayList<>();

    @Nullable
    KeyPattern by;

    @Nullable
    Slice target;

    boolean sorts = true;
    boolean descending;
    boolean alphabetic;
    private long offset;
    private long count = -1;

    SortRequest(Call call) {
        Args args = call.args();
        for (int at = 2; at < args.count(); at++) {
            int more = args.count() - at - 1;
            if (args.is(at, "ASC") || args.is(at, "DESC")) {
                descending = args.is(at, "DESC");
            } else if (args.is(at, "ALPHA")) {
                alphabetic = true;
            } else if (args.is(at, "LIMIT") && more >= 2) {
                offset = args.longAt(++at);
                count = args.longAt(++at);
            } else if (args.is(at, "STORE") && more >= 1 && call.command().has(Flag.WRITE)) {
                target = args.get(++at);
            } else if (args.is(at, "BY") && more >= 1) {
                by = new KeyPattern(args.get(++at));
                sorts &= by.namesKeys();
                if (by.namesKeys()) {
                    requireEveryKey(call, "BY");
                }
            } else if (args.is(at, "GET") && more >= 1) {
                requireEveryKey(call, "GET");
                gets.add(new KeyPattern(args.get(++at)));
            } else {
                throw CommandException.syntax();
            }
        }
    }

    private static void requireEveryKey(Call call, String option) {
        if (call.engine().isClustered()) {
            throw CommandException.error(option + " option of SORT denied in Cluster mode.");
        }
        if (!call.engine().hooks().access().mayReadAllKeys(call.client(), call.command(), call.args())) {
            throw CommandException.error(option + " option of SORT denied due to insufficient ACL permissions.");
        }
    }

    /** The part of so many elements that LIMIT keeps. */
    IndexRange window(int size) {
        return new IndexRange(0, size).limited(Math.max(0, offset), count, false);
    }

    static void findKeys(Args args, KeyList into) {
        into.add(args.get(1), EnumSet.of(KeyFlag.RO, KeyFlag.ACCESS));
        int target = 0;
        for (int at = 2; at + 1 < args.count(); at++) {
            if (args.is(at, "STORE")) {
                target = ++at;
            } else if (args.is(at, "BY") || args.is(at, "GET")) {
                at++;
            }
        }
        if (target != 0) {
            into.add(args.get(target), EnumSet.of(KeyFlag.OW, KeyFlag.UPDATE));
        }
    }
}
