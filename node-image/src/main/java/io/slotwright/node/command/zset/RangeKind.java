package io.slotwright.node.command.zset;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.command.collection.IndexRange;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.zset.SortedSets;
import java.util.function.Function;
import java.util.function.ToIntFunction;

/** The three ways to name a part of a sorted set. Each comes down to a range of ranks. */
enum RangeKind {
    RANK,
    SCORE,
    LEX;

    /** One end of a range: how many members lie below it. */
    private interface Cut extends ToIntFunction<Cell> {}

    /** Reads both ends, so that a bad one is refused before the key is looked at. */
    Function<Cell, IndexRange> parse(Slice min, Slice max) {
        if (this == RANK) {
            long first = Longs.parse(min);
            long last = Longs.parse(max);
            return set -> IndexRange.of(first, last, SortedSets.size(set));
        }
        Cut low = this == SCORE ? scoreCut(min, false) : lexCut(min, false);
        Cut high = this == SCORE ? scoreCut(max, true) : lexCut(max, true);
        return set -> IndexRange.between(low.applyAsInt(set), high.applyAsInt(set));
    }

    private static Cut scoreCut(Slice word, boolean upper) {
        boolean open = word.length() > 0 && word.byteAt(0) == '(';
        Slice number = open ? afterFirstByte(word) : word;
        double score = number.length() == 0 ? 0 : Doubles.parseOrNaN(number);
        if (Double.isNaN(score)) {
            throw CommandException.error("min or max is not a float");
        }
        return set -> SortedSets.countBelow(set, score, upper != open);
    }

    private static Cut lexCut(Slice word, boolean upper) {
        if (word.is("-")) {
            return set -> 0;
        }
        if (word.is("+")) {
            return SortedSets::size;
        }
        int bracket = word.length() == 0 ? 0 : word.byteAt(0);
        if (bracket != '(' && bracket != '[') {
            throw CommandException.error("min or max not valid string range item");
        }
        return set -> SortedSets.countBefore(set, afterFirstByte(word), upper == (bracket == '['));
    }

    private static Slice afterFirstByte(Slice word) {
        return new Slice().wrap(word.array(), word.offset() + 1, word.length() - 1);
    }
}
