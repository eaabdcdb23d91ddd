package io.slotwright.node.store;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** All data of a node. Each part is guarded by the lock of its slot's stripe. */
public final class Store {
    private final AtomicLong usedBytes = new AtomicLong();
    private final AtomicLong flushes = new AtomicLong();
    private final AtomicBoolean snapshotting = new AtomicBoolean();
    private final Stripes stripes;
    private final Database[] databases;

    public Store(int databaseCount, boolean concurrent) {
        stripes = new Stripes(concurrent);
        databases = new Database[databaseCount];
        Arrays.setAll(databases, index -> new Database(usedBytes));
    }

    public Stripes stripes() {
        return stripes;
    }

    public int databaseCount() {
        return databases.length;
    }

    /** Flushing and swapping replace the object, so keep it no longer than a lock. */
    public Database database(int index) {
        return databases[index];
    }

    /** Records, indexes and large values. */
    public long usedBytes() {
        return usedBytes.get();
    }

    /** Room in pages that holds no live record. */
    public long unusedPageBytes() {
        return Arrays.stream(databases)
                .mapToLong(database -> database.sum(table -> table.arena.pageBytes() - table.arena.liveBytes()))
                .sum();
    }

    public long keyCount() {
        return Arrays.stream(databases).mapToLong(Database::count).sum();
    }

    /** A database chosen by its share of what {@code weight} measures, or -1 if there is none of it. Safe without locks. */
    public int sampleDatabase(RandomGenerator random, ToLongFunction<Table> weight) {
        int chosen = -1;
        long total = 0;
        for (int index = 0; index < databases.length; index++) {
            long share = databases[index].sum(weight);
            total += share;
            if (share > 0 && random.nextLong(total) < share) {
                chosen = index;
            }
        }
        return chosen;
    }

    /** Empties a database in constant time. Needs every lock. */
    public void flush(int index) {
        databases[index].existingTables().forEach(Table::discard);
        databases[index] = new Database(usedBytes);
        flushes.incrementAndGet();
    }

    /** How often a database has been emptied. */
    public long flushes() {
        return flushes.get();
    }

    /** Needs every lock. */
    public void swap(int first, int second) {
        Database held = databases[first];
        databases[first] = databases[second];
        databases[second] = held;
    }

    /**
     * Fixes a cut. Needs every lock, under which the caller also notes whatever else belongs to that instant. Returns
     * null while another snapshot is open.
     */
    public @Nullable Snapshot beginSnapshot(EntrySink sink) {
        return snapshotting.compareAndSet(false, true) ? new Snapshot(this, sink, () -> snapshotting.set(false)) : null;
    }
}
