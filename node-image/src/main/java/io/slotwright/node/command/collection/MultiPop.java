package io.slotwright.node.command.collection;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.resp.Args;
import io.slotwright.node.store.Entry;
import io.slotwright.node.store.ValueType;
import java.util.function.BiConsumer;

/** The arguments of LMPOP, ZMPOP and their blocking forms: "numkeys key… end [COUNT count]". */
public record MultiPop(int firstKey, int lastKey, boolean fromStart, long count) {
    public static MultiPop parse(Args args, int countIndex, String startWord, String endWord) {
        long keys = args.longAt(countIndex, 1, Long.MAX_VALUE, "numkeys should be greater than 0");
        if (keys >= args.count() - countIndex - 1) {
            throw CommandException.syntax();
        }
        int lastKey = countIndex + (int) keys;
        boolean fromStart = isFirstOf(args.get(lastKey + 1), startWord, endWord);
        int at = lastKey + 2;
        long count = 1;
        if (args.is(at, "COUNT") && at + 1 < args.count()) {
            count = args.longAt(at + 1, 1, Long.MAX_VALUE, "count should be greater than 0");
            at += 2;
        }
        if (at < args.count()) {
            throw CommandException.syntax();
        }
        return new MultiPop(countIndex + 1, lastKey, fromStart, count);
    }

    /** Refuses a word that is neither. */
    public static boolean isFirstOf(Slice word, String first, String second) {
        if (!word.is(first) && !word.is(second)) {
            throw CommandException.syntax();
        }
        return word.is(first);
    }

    /** Hands the first of these keys that exists to the action, and says whether there was one. */
    public static boolean withFirstKey(
            Call call, int firstKey, int lastKey, ValueType type, BiConsumer<Slice, Entry> action) {
        for (int i = firstKey; i <= lastKey; i++) {
            Entry entry = call.keys().write(call.arg(i), type);
            if (entry != null) {
                action.accept(call.arg(i), entry);
                return true;
            }
        }
        return false;
    }
}
