package io.slotwright.node.type.hash;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.type.ItemTable;
import io.slotwright.node.type.Items;
import io.slotwright.node.type.Packed;
import java.util.List;
import java.util.function.BiConsumer;

/**
 * The operations on a cell that holds a hash. A small hash lies packed as field, value, field, value in the order of
 * insertion. It becomes a {@link LargeHash} when it outgrows that, or when a field gets an expiry.
 */
public final class Hashes {
    /** The expiry time of a field that has none. */
    public static final long NEVER = Long.MAX_VALUE;
    /** The latest time at which a field can expire, as in Redis. */
    public static final long MAX_EXPIRY_MS = (1L << 48) - 1;

    private static final int MAX_PACKED_FIELDS = 512;
    private static final int STRINGS_PER_FIELD = 2;

    private Hashes() {}

    public static int size(Cell hash) {
        return hash.isPacked() ? Packed.count(hash) : large(hash).fields().size();
    }

    /** Points the view at the field's value, if the field exists. The view is good until the hash changes. */
    public static boolean get(Cell hash, Slice field, Slice value) {
        if (!hash.isPacked()) {
            return large(hash).get(field, value);
        }
        int position = Packed.find(hash, field, STRINGS_PER_FIELD);
        if (position != Packed.ABSENT) {
            Packed.read(hash.array(), hash.offset() + position + 1 + field.length(), value);
        }
        return position != Packed.ABSENT;
    }

    /** Sets a field, keeping any expiry that it has. Returns whether the field is new. */
    public static boolean put(Cell hash, Slice field, Slice value) {
        if (hash.isPacked() && Math.max(field.length(), value.length()) <= Packed.MAX_STRING_BYTES) {
            int position = Packed.find(hash, field, STRINGS_PER_FIELD);
            if (position != Packed.ABSENT) {
                int valuePosition = position + 1 + field.length();
                int oldLength = hash.array()[hash.offset() + valuePosition];
                int at = Packed.splice(hash, valuePosition, 1 + oldLength, 1 + value.length(), 0);
                Packed.write(hash.array(), at, value);
                return false;
            }
            if (Packed.count(hash) < MAX_PACKED_FIELDS) {
                int at = Packed.splice(hash, Packed.end(hash), 0, 2 + field.length() + value.length(), 1);
                byte[] array = hash.array();
                Packed.write(array, Packed.write(array, at, field), value);
                return true;
            }
        }
        return unpack(hash).put(field, value);
    }

    public static boolean remove(Cell hash, Slice field) {
        if (!hash.isPacked()) {
            return large(hash).remove(field);
        }
        int position = Packed.find(hash, field, STRINGS_PER_FIELD);
        if (position != Packed.ABSENT) {
            int at = hash.offset() + position;
            Packed.splice(hash, position, Packed.skip(hash.array(), at, STRINGS_PER_FIELD) - at, 0, -1);
        }
        return position != Packed.ABSENT;
    }

    /** Visits each field and its value, expired or not. The views are reused. */
    public static void forEach(Cell hash, BiConsumer<Slice, Slice> visitor) {
        visit(hash, 0, size(hash), visitor);
    }

    /** Visits the fields at the positions from {@code from} up to, but without, {@code to}. */
    public static void visit(Cell hash, int from, int to, BiConsumer<Slice, Slice> visitor) {
        Slice field = new Slice();
        Slice value = new Slice();
        if (hash.isPacked()) {
            byte[] array = hash.array();
            int at = Packed.skip(array, hash.offset() + Packed.HEADER_BYTES, from * STRINGS_PER_FIELD);
            for (int position = from; position < to; position++) {
                at = Packed.read(array, Packed.read(array, at, field), value);
                visitor.accept(field, value);
            }
            return;
        }
        ItemTable fields = large(hash).fields();
        for (int position = from; position < to; position++) {
            byte[] item = fields.item(position);
            visitor.accept(Items.name(item, field), Items.payload(item, value));
        }
    }

    /** When the first field expires, or {@link #NEVER} if no field has an expiry. */
    public static long nextExpiryMs(Cell hash) {
        return hash.isPacked() ? NEVER : hash.object().nextExpiryMs();
    }

    /** Milliseconds since the epoch, or {@link #NEVER}. */
    public static long expiresAtMs(Cell hash, Slice field) {
        return hash.isPacked() ? NEVER : large(hash).expiresAtMs(field);
    }

    /** Sets the expiry of a field that exists. {@link #NEVER} takes it away. */
    public static void setExpiry(Cell hash, Slice field, long expiresAtMs) {
        if (expiresAtMs != NEVER) {
            unpack(hash).setExpiry(field, Math.clamp(expiresAtMs, 0, MAX_EXPIRY_MS));
        } else if (!hash.isPacked()) {
            large(hash).persist(field);
        }
    }

    /** How many fields have an expiry before the given time. */
    public static int countExpired(Cell hash, long nowMs) {
        return hash.isPacked() ? 0 : large(hash).countExpired(nowMs);
    }

    /** Copies of up to {@code limit} fields whose expiry lies before the given time, the oldest first. */
    public static List<Slice> expiredFields(Cell hash, long nowMs, int limit) {
        return hash.isPacked() ? List.of() : large(hash).expiredFields(nowMs, limit);
    }

    private static LargeHash large(Cell hash) {
        return (LargeHash) hash.object();
    }

    private static LargeHash unpack(Cell hash) {
        if (hash.isPacked()) {
            LargeHash large = new LargeHash(new ItemTable());
            forEach(hash, large::put);
            hash.setObject(large);
        }
        return large(hash);
    }
}
