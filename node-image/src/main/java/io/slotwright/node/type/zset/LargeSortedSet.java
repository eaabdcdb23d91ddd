package io.slotwright.node.type.zset;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.LargeValue;
import io.slotwright.node.type.HeapSizes;
import io.slotwright.node.type.ItemTable;
import io.slotwright.node.type.Items;
import java.util.function.ObjDoubleConsumer;

/** A hash table from member to score and a {@link ScoreTree}, which share one item for each member. */
public final class LargeSortedSet implements LargeValue {
    private final ItemTable members = new ItemTable();
    private final ScoreTree order = new ScoreTree();

    public int size() {
        return members.size();
    }

    /** NaN if the member is absent. */
    public double score(Slice member) {
        int position = members.find(member);
        return position == ItemTable.ABSENT ? Double.NaN : scoreOf(members.item(position));
    }

    /** Of a set that is not empty. */
    public double lowestScore() {
        return scoreOf(order.itemAt(0));
    }

    /** Returns the member's former score, or NaN. */
    public double put(Slice member, double score) {
        int position = members.find(member);
        double former = Double.NaN;
        byte[] item;
        if (position == ItemTable.ABSENT) {
            item = Items.create(member, Double.BYTES);
            members.add(member, item);
        } else {
            item = members.item(position);
            former = scoreOf(item);
            if (former == score) {
                return former;
            }
            order.remove(former, item);
        }
        LittleEndian.putLong(item, item.length - Double.BYTES, Double.doubleToRawLongBits(score));
        order.add(score, item);
        return former;
    }

    public boolean remove(Slice member) {
        int position = members.find(member);
        if (position != ItemTable.ABSENT) {
            byte[] item = members.item(position);
            order.remove(scoreOf(item), item);
            members.remove(position);
        }
        return position != ItemTable.ABSENT;
    }

    void removeRange(int from, int to) {
        Slice member = new Slice();
        for (int rank = to - 1; rank >= from; rank--) {
            remove(Items.name(order.itemAt(rank), member));
        }
    }

    int rank(Slice member) {
        byte[] wanted = members.item(members.find(member));
        double wantedScore = scoreOf(wanted);
        return order.countWhile(
                (score, item) -> score < wantedScore || (score == wantedScore && Items.compare(item, wanted) < 0));
    }

    public int countBelow(double limit, boolean orEqual) {
        return order.countWhile((score, item) -> orEqual ? score <= limit : score < limit);
    }

    int countBefore(Slice member, boolean orEqual) {
        if (size() == 0) {
            return 0;
        }
        // The tree's separators may date from when scores still differed, so the common score must take part.
        double common = lowestScore();
        byte[] limit = Items.create(member, 0);
        boolean uniform = common == scoreOf(order.itemAt(size() - 1));
        return order.countWhile((score, item) ->
                (uniform && score != common) ? score < common : Items.compare(item, limit) < (orEqual ? 1 : 0));
    }

    public void range(int from, int to, boolean reverse, ObjDoubleConsumer<Slice> visitor) {
        order.range(from, to, reverse, visitor);
    }

    void visit(int from, int to, ObjDoubleConsumer<Slice> visitor) {
        Slice member = new Slice();
        for (int position = from; position < to; position++) {
            byte[] item = members.item(position);
            visitor.accept(Items.name(item, member), scoreOf(item));
        }
    }

    private static double scoreOf(byte[] item) {
        return Double.longBitsToDouble(LittleEndian.getLong(item, item.length - Double.BYTES));
    }

    @Override
    public long memoryBytes() {
        return HeapSizes.SMALL_OBJECT_BYTES + members.memoryBytes() + order.memoryBytes();
    }

    @Override
    public LargeSortedSet copy() {
        LargeSortedSet copy = new LargeSortedSet();
        visit(0, size(), copy::put);
        return copy;
    }
}
