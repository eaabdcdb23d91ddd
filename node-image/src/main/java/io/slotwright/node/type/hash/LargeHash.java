package io.slotwright.node.type.hash;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.LargeValue;
import io.slotwright.node.type.HeapSizes;
import io.slotwright.node.type.ItemTable;
import io.slotwright.node.type.Items;
import io.slotwright.node.type.Varint;
import io.slotwright.node.type.zset.LargeSortedSet;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A hash table of fields. Those that expire are also members of a sorted set, scored by their expiry time. */
final class LargeHash implements LargeValue {
    private final ItemTable fields;
    private @Nullable LargeSortedSet expiries;

    LargeHash(ItemTable fields) {
        this.fields = fields;
    }

    ItemTable fields() {
        return fields;
    }

    @Override
    public void racyStep(int step, int[] memberHashes, int[] carried, int from, int to) {
        fields.racyStep(step, memberHashes, carried, from, to);
    }

    boolean get(Slice field, Slice value) {
        int position = fields.find(field);
        if (position != ItemTable.ABSENT) {
            Items.payload(fields.item(position), value);
        }
        return position != ItemTable.ABSENT;
    }

    boolean put(Slice field, Slice value) {
        int position = fields.find(field);
        boolean added = position == ItemTable.ABSENT;
        boolean fits = !added && fields.item(position).length == Varint.stringWidth(field) + value.length();
        byte[] item = fits ? fields.item(position) : Items.create(field, value.length());
        value.copyTo(item, item.length - value.length());
        if (added) {
            fields.add(field, item);
        } else if (!fits) {
            fields.replace(position, item);
        }
        return added;
    }

    boolean remove(Slice field) {
        int position = fields.find(field);
        if (position != ItemTable.ABSENT) {
            fields.remove(position);
            persist(field);
        }
        return position != ItemTable.ABSENT;
    }

    long expiresAtMs(Slice field) {
        double timeMs = expiries == null ? Double.NaN : expiries.score(field);
        return Double.isNaN(timeMs) ? Hashes.NEVER : (long) timeMs;
    }

    /** A double holds every time up to {@link Hashes#MAX_EXPIRY_MS} exactly. */
    void setExpiry(Slice field, long expiresAtMs) {
        if (expiries == null) {
            expiries = new LargeSortedSet();
        }
        expiries.put(field, (double) expiresAtMs);
    }

    void persist(Slice field) {
        if (expiries != null && expiries.remove(field) && expiries.size() == 0) {
            expiries = null;
        }
    }

    int countExpired(long nowMs) {
        return expiries == null ? 0 : expiries.countBelow((double) nowMs, false);
    }

    List<Slice> expiredFields(long nowMs, int limit) {
        List<Slice> expired = new ArrayList<>();
        if (expiries != null) {
            int count = Math.min(limit, countExpired(nowMs));
            expiries.range(0, count, false, (field, timeMs) -> expired.add(field.copy()));
        }
        return expired;
    }

    @Override
    public long nextExpiryMs() {
        return expiries == null ? Hashes.NEVER : (long) expiries.lowestScore();
    }

    @Override
    public long memoryBytes() {
        return HeapSizes.SMALL_OBJECT_BYTES + fields.memoryBytes() + (expiries == null ? 0 : expiries.memoryBytes());
    }

    @Override
    public LargeHash copy() {
        LargeHash copy = new LargeHash(fields.copy());
        copy.expiries = expiries == null ? null : expiries.copy();
        return copy;
    }
}
