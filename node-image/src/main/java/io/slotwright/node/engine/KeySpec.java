package io.slotwright.node.engine;

import io.slotwright.node.base.Longs;
import io.slotwright.node.resp.Args;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Where some of a command's keys are, as COMMAND reports it.
 *
 * @param index the first key, the count of keys, or where the search for the keyword starts (from the end if negative)
 * @param keyword if set, the keys follow this word
 * @param counted whether the first word is a count of the keys that follow it
 * @param last the last key, from the first; if negative, from the end of the command
 * @param limit if above 1, only that fraction of the remaining words are keys
 */
public record KeySpec(
        int index, @Nullable String keyword, boolean counted, int last, int step, int limit, Set<KeyFlag> flags)
        implements KeyFinder {

    @Override
    public void find(Args args, KeyList into) {
        int count = args.count();
        int first = keyword == null ? index : afterKeyword(args, keyword);
        if (first >= count) {
            return;
        }
        long end;
        if (counted) {
            long keys = Longs.parseOrMin(args.get(first));
            end = keys < 0 || keys >= count - first ? first : first + keys;
            first++;
        } else if (last >= 0) {
            end = (long) first + last;
        } else {
            end = (long) (limit > 1 ? first + (count - first) / limit : count) + last;
        }
        for (int at = first; at <= end && at < count; at += step) {
            into.add(args.get(at), flags);
        }
    }

    private int afterKeyword(Args args, String word) {
        int direction = index < 0 ? -1 : 1;
        for (int at = index < 0 ? args.count() + index : index; at > 0 && at < args.count(); at += direction) {
            if (args.is(at, word)) {
                return at + 1;
            }
        }
        return args.count();
    }
}
