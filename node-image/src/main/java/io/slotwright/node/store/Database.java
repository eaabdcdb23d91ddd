package io.slotwright.node.store;

import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Slice;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One numbered database: a table for each stripe, made on first use. */
public final class Database {
    private static final int POSITION_BITS = 32;

    private final @Nullable Table[] tables = new Table[Stripes.COUNT];
    private final AtomicLong usedBytes;
    private volatile boolean used;

    Database(AtomicLong usedBytes) {
        this.usedBytes = usedBytes;
    }

    /** Needs the slot's lock. */
    public Table table(int slot) {
        int stripe = slot & (Stripes.COUNT - 1);
        Table table = tables[stripe];
        if (table == null) {
            table = new Table(usedBytes);
            tables[stripe] = table;
            used = true;
        }
        return table;
    }

    /** Whether it has any table. Safe without locks. */
    public boolean isUsed() {
        return used;
    }

    /** Null if the stripe has never held a key. Safe without the lock. */
    public @Nullable Table existingTable(int slot) {
        return tables[slot & (Stripes.COUNT - 1)];
    }

    /** Exact under every lock, and good enough for statistics without. */
    public long count() {
        return sum(Table::count);
    }

    public long expiringCount() {
        return sum(Table::expiringCount);
    }

    public long averageTtlMs(long nowMs) {
        double totalMs = existingTables().mapToDouble(Table::expirySumMs).sum();
        long expiring = expiringCount();
        return expiring == 0 ? 0 : Math.max(0, (long) (totalMs / (double) expiring) - nowMs);
    }

    long sum(ToLongFunction<Table> measure) {
        long total = 0;
        for (Table table : tables) {
            total += table == null ? 0 : measure.applyAsLong(table);
        }
        return total;
    }

    Stream<Table> existingTables() {
        return Arrays.stream(tables).filter(Objects::nonNull);
    }

    /** Exact under the slot's lock. */
    public int countInSlot(int slot) {
        Table table = existingTable(slot);
        return table == null ? 0 : table.countInSlot(slot);
    }

    /** Copies of up to {@code limit} keys of a slot, expired ones included. Needs the slot's lock. */
    public List<Slice> keysInSlot(int slot, int limit) {
        List<Slice> keys = new ArrayList<>();
        long position = 0;
        do {
            position = table(slot).scan(slot, position, limit - keys.size(), entry -> {
                if (keys.size() < limit) {
                    keys.add(entry.key().copy());
                }
            });
        } while (position != 0 && keys.size() < limit);
        return keys;
    }

    /**
     * Visits about {@code wanted} keys, expired ones included, and returns the next cursor: 0 at the end. A key that is
     * there throughout is visited exactly once. Needs every lock.
     */
    public long scan(long cursor, int wanted, Consumer<Entry> visitor) {
        long slot = cursor >>> POSITION_BITS;
        long position = cursor & ((1L << POSITION_BITS) - 1);
        int[] remaining = {wanted};
        Consumer<Entry> counting = visitor.andThen(entry -> remaining[0]--);
        while (slot < HashSlot.COUNT) {
            Table table = existingTable((int) slot);
            if (table != null && table.countInSlot((int) slot) > 0) {
                if (remaining[0] <= 0) {
                    return slot << POSITION_BITS | position;
                }
                position = table.scan((int) slot, position, remaining[0], counting);
            } else {
                position = 0;
            }
            slot += position == 0 ? 1 : 0;
        }
        return 0;
    }

    /** A stripe chosen by its share of what {@code weight} measures, or -1 if there is none of it. Safe without locks. */
    public int sampleStripe(RandomGenerator random, ToLongFunction<Table> weight) {
        long total = sum(weight);
        long rank = total <= 0 ? Long.MAX_VALUE : random.nextLong(total);
        for (int stripe = 0; stripe < tables.length; stripe++) {
            Table table = tables[stripe];
            rank -= table == null ? 0 : weight.applyAsLong(table);
            if (rank < 0) {
                return stripe;
            }
        }
        return -1;
    }
}
