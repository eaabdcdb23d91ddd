package io.slotwright.node.type.zset;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.Packed;
import java.util.function.ObjDoubleConsumer;

/**
 * The operations on a cell that holds a sorted set, which is {@link PackedScores} while small and a {@link
 * LargeSortedSet} after. A score is never NaN, so NaN stands for a member that is absent. Ranks count from 0, and a
 * range of them includes its start but not its end.
 */
public final class SortedSets {
    private static final int MAX_PACKED_MEMBERS = 128;

    private SortedSets() {}

    public static int size(Cell set) {
        return set.isPacked() ? Packed.count(set) : large(set).size();
    }

    public static double score(Cell set, Slice member) {
        return set.isPacked() ? PackedScores.score(set, member) : large(set).score(member);
    }

    /** Adds or moves a member, and returns its former score. */
    public static double put(Cell set, Slice member, double score) {
        if (set.isPacked()) {
            boolean fits = member.length() <= Packed.MAX_STRING_BYTES
                    && (Packed.count(set) < MAX_PACKED_MEMBERS || !Double.isNaN(score(set, member)));
            if (fits) {
                return PackedScores.put(set, member, score);
            }
            LargeSortedSet large = new LargeSortedSet();
            forEach(set, large::put);
            set.setObject(large);
        }
        return large(set).put(member, score);
    }

    public static boolean remove(Cell set, Slice member) {
        return set.isPacked() ? PackedScores.remove(set, member) : large(set).remove(member);
    }

    /** The rank of a member that is in the set. */
    public static int rank(Cell set, Slice member) {
        return set.isPacked() ? PackedScores.rank(set, member) : large(set).rank(member);
    }

    /** How many members have a lower score, or with {@code orEqual} one that is no higher. */
    public static int countBelow(Cell set, double score, boolean orEqual) {
        return set.isPacked()
                ? PackedScores.countBelow(set, score, orEqual)
                : large(set).countBelow(score, orEqual);
    }

    /** How many members come before these bytes. It has a meaning only if all scores are the same. */
    public static int countBefore(Cell set, Slice member, boolean orEqual) {
        return set.isPacked()
                ? PackedScores.countBefore(set, member, orEqual)
                : large(set).countBefore(member, orEqual);
    }

    /** Visits each member and its score, the lowest first. The view is reused. */
    public static void forEach(Cell set, ObjDoubleConsumer<Slice> visitor) {
        range(set, 0, size(set), false, visitor);
    }

    public static void range(Cell set, int from, int to, boolean reverse, ObjDoubleConsumer<Slice> visitor) {
        if (from >= to) {
            return;
        }
        if (set.isPacked()) {
            PackedScores.range(set, from, to, reverse, visitor);
        } else {
            large(set).range(from, to, reverse, visitor);
        }
    }

    /** Visits members by their positions in storage, which unlike ranks do not change with the scores of a large set. */
    public static void visit(Cell set, int from, int to, ObjDoubleConsumer<Slice> visitor) {
        if (set.isPacked()) {
            range(set, from, to, false, visitor);
        } else {
            large(set).visit(from, to, visitor);
        }
    }

    public static void removeRange(Cell set, int from, int to) {
        if (set.isPacked()) {
            PackedScores.removeRange(set, from, to);
        } else {
            large(set).removeRange(from, to);
        }
    }

    private static LargeSortedSet large(Cell set) {
        return (LargeSortedSet) set.object();
    }
}
