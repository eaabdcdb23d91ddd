package io.slotwright.node.type.zset;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.Packed;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.ObjDoubleConsumer;

/**
 * A small sorted set, in order. An element is a length byte, the member, and the score: an int if it is one, else a
 * double, which the length byte's high bit announces.
 */
final class PackedScores {
    private static final int WIDE = 0x80;
    private static final int LENGTH_MASK = 0x7F;

    private PackedScores() {}

    static double score(Cell set, Slice member) {
        int at = find(set, member);
        return at == Packed.ABSENT ? Double.NaN : scoreAt(set.array(), at);
    }

    static double put(Cell set, Slice member, double score) {
        int at = find(set, member);
        double former = at == Packed.ABSENT ? Double.NaN : scoreAt(set.array(), at);
        if (former == score) {
            return former;
        }
        int replaced = 0;
        int position = place(set, member, score);
        if (at != Packed.ABSENT) {
            int oldPosition = at - set.offset();
            int oldBytes = next(set.array(), at) - at;
            if (position > oldPosition) {
                position -= oldBytes;
            }
            if (position == oldPosition) {
                replaced = oldBytes;
            } else {
                Packed.splice(set, oldPosition, oldBytes, 0, -1);
            }
        }
        write(set, position, replaced, member, score);
        return former;
    }

    /** The position of the first element that sorts after the given one. */
    private static int place(Cell set, Slice member, double score) {
        byte[] array = set.array();
        int end = end(set);
        int at = start(set);
        for (; at < end; at = next(array, at)) {
            double found = scoreAt(array, at);
            if (found > score || (found == score && compare(array, at, member) > 0)) {
                break;
            }
        }
        return at - set.offset();
    }

    private static void write(Cell set, int position, int replaced, Slice member, double score) {
        boolean wide = score != (int) score;
        int bytes = 1 + member.length() + (wide ? Double.BYTES : Integer.BYTES);
        int at = Packed.splice(set, position, replaced, bytes, replaced == 0 ? 1 : 0);
        byte[] array = set.array();
        int scoreOffset = Packed.write(array, at, member);
        if (wide) {
            array[at] = (byte) (member.length() | WIDE);
            LittleEndian.putLong(array, scoreOffset, Double.doubleToRawLongBits(score));
        } else {
            LittleEndian.putInt(array, scoreOffset, (int) score);
        }
    }

    static boolean remove(Cell set, Slice member) {
        int at = find(set, member);
        if (at != Packed.ABSENT) {
            Packed.splice(set, at - set.offset(), next(set.array(), at) - at, 0, -1);
        }
        return at != Packed.ABSENT;
    }

    static void removeRange(Cell set, int from, int to) {
        int first = skip(set.array(), start(set), from);
        Packed.splice(set, first - set.offset(), skip(set.array(), first, to - from) - first, 0, from - to);
    }

    static int rank(Cell set, Slice member) {
        byte[] array = set.array();
        int found = find(set, member);
        return countWhile(set, array, at -> at < found);
    }

    static int countBelow(Cell set, double score, boolean orEqual) {
        byte[] array = set.array();
        return countWhile(set, array, at -> orEqual ? scoreAt(array, at) <= score : scoreAt(array, at) < score);
    }

    static int countBefore(Cell set, Slice member, boolean orEqual) {
        byte[] array = set.array();
        return countWhile(set, array, at -> compare(array, at, member) < (orEqual ? 1 : 0));
    }

    private static int countWhile(Cell set, byte[] array, IntPredicate holds) {
        int end = end(set);
        int count = 0;
        for (int at = start(set); at < end && holds.test(at); at = next(array, at)) {
            count++;
        }
        return count;
    }

    static void range(Cell set, int from, int to, boolean reverse, ObjDoubleConsumer<Slice> visitor) {
        byte[] array = set.array();
        int[] offsets = new int[to - from];
        int next = skip(array, start(set), from);
        for (int i = 0; i < offsets.length; i++) {
            offsets[reverse ? offsets.length - 1 - i : i] = next;
            next = next(array, next);
        }
        Slice member = new Slice();
        for (int at : offsets) {
            visitor.accept(member.wrap(array, at + 1, array[at] & LENGTH_MASK), scoreAt(array, at));
        }
    }

    private static int find(Cell set, Slice member) {
        byte[] array = set.array();
        int end = end(set);
        for (int at = start(set); at < end; at = next(array, at)) {
            if (Packed.matches(member, array, at + 1, array[at] & LENGTH_MASK)) {
                return at;
            }
        }
        return Packed.ABSENT;
    }

    private static int start(Cell set) {
        return set.offset() + Packed.HEADER_BYTES;
    }

    private static int end(Cell set) {
        return set.offset() + set.length();
    }

    private static int next(byte[] array, int at) {
        return at + 1 + (array[at] & LENGTH_MASK) + (array[at] < 0 ? Double.BYTES : Integer.BYTES);
    }

    private static int skip(byte[] array, int offset, int elements) {
        int at = offset;
        for (int i = 0; i < elements; i++) {
            at = next(array, at);
        }
        return at;
    }

    private static double scoreAt(byte[] array, int at) {
        int offset = at + 1 + (array[at] & LENGTH_MASK);
        return array[at] < 0
                ? Double.longBitsToDouble(LittleEndian.getLong(array, offset))
                : LittleEndian.getInt(array, offset);
    }

    private static int compare(byte[] array, int at, Slice member) {
        int end = at + 1 + (array[at] & LENGTH_MASK);
        return Arrays.compareUnsigned(
                array, at + 1, end, member.array(), member.offset(), member.offset() + member.length());
    }
}
