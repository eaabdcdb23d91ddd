package io.slotwright.node.type.set;

import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.type.ItemTable;
import io.slotwright.node.type.Items;
import io.slotwright.node.type.Packed;
import java.util.function.Consumer;

/**
 * The operations on a cell that holds a set. A set passes through up to three forms, as in Redis: {@link
 * PackedIntegers}, packed strings in the order of insertion, and an {@link ItemTable}.
 */
public final class Sets {
    private static final int MAX_PACKED_INTEGERS = 512;
    private static final int MAX_PACKED_STRINGS = 128;

    private Sets() {}

    public static int size(Cell set) {
        return set.isPacked() ? Packed.count(set) : table(set).size();
    }

    /** Whether the set is packed as sorted integers. */
    public static boolean holdsIntegers(Cell set) {
        return set.isPacked() && Packed.tag(set) != 0;
    }

    public static boolean contains(Cell set, Slice member) {
        if (!set.isPacked()) {
            return table(set).find(member) != ItemTable.ABSENT;
        }
        if (holdsIntegers(set)) {
            return Longs.isLong(member) && PackedIntegers.search(set, Longs.parse(member)) >= 0;
        }
        return Packed.find(set, member, 1) != Packed.ABSENT;
    }

    /** Returns whether the member is new. */
    public static boolean add(Cell set, Slice member) {
        if (contains(set, member)) {
            return false;
        }
        if (!set.isPacked() || !addPacked(set, member)) {
            unpack(set).add(member, Items.create(member, 0));
        }
        return true;
    }

    private static boolean addPacked(Cell set, Slice member) {
        int count = Packed.count(set);
        if ((count == 0 || holdsIntegers(set)) && count < MAX_PACKED_INTEGERS && Longs.isLong(member)) {
            PackedIntegers.add(set, Longs.parse(member));
            return true;
        }
        if (count >= MAX_PACKED_STRINGS || member.length() > Packed.MAX_STRING_BYTES) {
            return false;
        }
        if (holdsIntegers(set)) {
            Cell integers = LooseCell.copyOf(set);
            Packed.clear(set, 0);
            forEach(integers, digits -> appendString(set, digits));
        }
        appendString(set, member);
        return true;
    }

    private static void appendString(Cell set, Slice member) {
        int at = Packed.splice(set, Packed.end(set), 0, 1 + member.length(), 1);
        Packed.write(set.array(), at, member);
    }

    public static boolean remove(Cell set, Slice member) {
        if (!set.isPacked()) {
            int position = table(set).find(member);
            if (position != ItemTable.ABSENT) {
                table(set).remove(position);
            }
            return position != ItemTable.ABSENT;
        }
        if (holdsIntegers(set)) {
            return Longs.isLong(member) && PackedIntegers.remove(set, Longs.parse(member));
        }
        int position = Packed.find(set, member, 1);
        if (position != Packed.ABSENT) {
            Packed.splice(set, position, 1 + member.length(), 0, -1);
        }
        return position != Packed.ABSENT;
    }

    public static void removeAt(Cell set, int position) {
        if (set.isPacked()) {
            visit(set, position, position + 1, member -> remove(set, member));
        } else {
            table(set).remove(position);
        }
    }

    /** Visits each member. The view is reused. */
    public static void forEach(Cell set, Consumer<Slice> visitor) {
        visit(set, 0, size(set), visitor);
    }

    /** Visits the members at the positions from {@code from} up to, but without, {@code to}. */
    public static void visit(Cell set, int from, int to, Consumer<Slice> visitor) {
        Slice member = new Slice();
        if (!set.isPacked()) {
            ItemTable table = table(set);
            for (int position = from; position < to; position++) {
                visitor.accept(Items.name(table.item(position), member));
            }
        } else if (holdsIntegers(set)) {
            byte[] digits = new byte[Longs.MAX_DIGITS];
            for (int position = from; position < to; position++) {
                visitor.accept(member.wrap(digits, 0, Longs.write(PackedIntegers.get(set, position), digits, 0)));
            }
        } else {
            byte[] array = set.array();
            int at = Packed.skip(array, set.offset() + Packed.HEADER_BYTES, from);
            for (int position = from; position < to; position++) {
                at = Packed.read(array, at, member);
                visitor.accept(member);
            }
        }
    }

    private static ItemTable table(Cell set) {
        return (ItemTable) set.object();
    }

    private static ItemTable unpack(Cell set) {
        if (set.isPacked()) {
            ItemTable table = new ItemTable();
            forEach(set, member -> table.add(member, Items.create(member, 0)));
            set.setObject(table);
        }
        return table(set);
    }
}
