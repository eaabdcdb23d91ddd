package io.slotwright.node.store;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.HashSlot;
import io.slotwright.node.base.Slice;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** The keys of one database that fall into one stripe. Every method needs that stripe's lock, unless it says racy. */
public final class Table {
    /** Memory is reported in steps of this size, so that stripes seldom meet at the shared counter. */
    private static final int REPORT_STEP_BYTES = 1024;

    final Arena arena = new Arena();
    final LargeValues largeValues = new LargeValues();
    /** The mark of records that no snapshot is waiting for. Starting a snapshot flips it. */
    int snapshotMark;

    private final @Nullable KeyIndex[] indexes = new KeyIndex[HashSlot.COUNT / Stripes.COUNT];
    private final AtomicLong usedBytes;
    private final Entry scratch = new Entry();
    private @Nullable Consumer<Entry> snapshot;
    private long reportedBytes;
    private long count;
    private long expiringCount;
    private double expirySumMs;
    private long earliestExpiryMs = Entry.NEVER;
    private int sweepPageId;

    Table(AtomicLong usedBytes) {
        this.usedBytes = usedBytes;
    }

    /** Racy reads are fine for statistics. */
    public long count() {
        return count;
    }

    public long expiringCount() {
        return expiringCount;
    }

    double expirySumMs() {
        return expirySumMs;
    }

    public int countInSlot(int slot) {
        KeyIndex index = index(slot);
        return index == null ? 0 : index.count();
    }

    @Nullable
    KeyIndex index(int slot) {
        return indexes[slot / Stripes.COUNT];
    }

    /** Points the handle at the key, expired or not, if it is here. */
    public boolean find(Slice key, Entry into) {
        KeyIndex index = index(key.slot());
        int address = index == null ? Layout.NO_ADDRESS : index.find(key, arena);
        if (address == Layout.NO_ADDRESS) {
            return false;
        }
        into.point(this, address);
        return true;
    }

    /** Adds a key that is not here, with a packed value whose bytes the caller fills in. */
    public void add(Slice key, ValueType type, int valueLength, long expiresAtMs, Entry into) {
        int address = arena.allocate(Entry.recordBytes(key.length(), valueLength, expiresAtMs));
        into.point(this, address).initialize(key, type, valueLength, expiresAtMs);
        KeyIndex index = index(key.slot());
        if (index == null) {
            index = new KeyIndex(0);
            indexes[key.slot() / Stripes.COUNT] = index;
        }
        index.add(key.hash(), address);
        count++;
    }

    public void remove(Entry entry) {
        Check.that(entry.exists(), "a key is removed once");
        entry.prepareChange();
        entry.dropObject();
        countExpiry(entry.expiresAtMs(), -1);
        int address = entry.address();
        Slice key = entry.key();
        KeyIndex index = Objects.requireNonNull(index(key.slot()));
        index.remove(key.hash(), address);
        if (index.count() == 0) {
            indexes[key.slot() / Stripes.COUNT] = null;
        }
        arena.retire(address);
        count--;
    }

    void repoint(Slice key, int oldAddress, int newAddress) {
        Objects.requireNonNull(index(key.slot())).replace(key.hash(), oldAddress, newAddress);
    }

    /**
     * Visits about {@code wanted} keys of a slot from a position, and returns the next position, or 0 after the last.
     * The visitor must not add or remove keys.
     */
    public long scan(int slot, long position, int wanted, Consumer<Entry> visitor) {
        KeyIndex index = index(slot);
        if (index == null) {
            return 0;
        }
        Entry entry = new Entry();
        return index.scan(position, wanted, address -> visitor.accept(entry.point(this, address)))
                % KeyIndex.HASH_LIMIT;
    }

    /** Points the handle at some key, if there is one. */
    public boolean sample(RandomGenerator random, Entry into) {
        int first = random.nextInt(indexes.length);
        for (int step = 0; count > 0 && step < indexes.length; step++) {
            KeyIndex index = indexes[(first + step) % indexes.length];
            if (index != null) {
                into.point(this, index.sample(random));
                return true;
            }
        }
        return false;
    }

    /** Points the handle at some key that has an expiry, if there is one. */
    public boolean sampleExpiring(RandomGenerator random, Entry into) {
        if (expiringCount == 0) {
            return false;
        }
        for (int attempt = 0; attempt < 16; attempt++) {
            if (sample(random, into) && into.expiresAtMs() != Entry.NEVER) {
                return true;
            }
        }
        // Such keys are rare here, so look only into pages that may hold one.
        int first = random.nextInt(arena.idLimit());
        for (int step = 0; step < arena.idLimit(); step++) {
            Page page = arena.pageById((first + step) % arena.idLimit());
            if (page != null
                    && page.earliestExpiryMs != Entry.NEVER
                    && !walk(page, into, entry -> entry.expiresAtMs() == Entry.NEVER)) {
                return true;
            }
        }
        return false;
    }

    /** Visits the live records of a page while the visitor returns true. Returns whether it reached the end. */
    boolean walk(Page page, Entry entry, Predicate<Entry> visitor) {
        for (int record = 0; record < page.end; record += Layout.size(page.bytes, record)) {
            if (!Layout.isDead(page.bytes, record)
                    && !visitor.test(entry.point(this, Layout.address(page.id, record)))) {
                return false;
            }
        }
        return true;
    }

    void countExpiry(long expiresAtMs, int change) {
        if (expiresAtMs != Entry.NEVER) {
            expiringCount += change;
            expirySumMs = expiringCount == 0 ? 0 : expirySumMs + (double) expiresAtMs * change;
        }
    }

    void noteExpiry(int address, long expiresAtMs) {
        if (expiresAtMs != Entry.NEVER) {
            Page page = arena.page(address);
            page.earliestExpiryMs = Math.min(page.earliestExpiryMs, expiresAtMs);
            earliestExpiryMs = Math.min(earliestExpiryMs, expiresAtMs);
        }
    }

    /** Whether anything may have expired. Racy reads are fine: the next sweep looks again. */
    public boolean mayHaveExpired(long nowMs) {
        return earliestExpiryMs < nowMs;
    }

    /** The keys of the next page in which a key, or a part of its value, has expired. Empty when there is no such page. */
    public List<Slice> nextExpired(long nowMs) {
        List<Slice> due = new ArrayList<>();
        long earliest = Entry.NEVER;
        for (int step = 0; step < arena.idLimit() && due.isEmpty(); step++) {
            sweepPageId = (sweepPageId + 1) % arena.idLimit();
            Page page = arena.pageById(sweepPageId);
            if (page != null) {
                if (page.earliestExpiryMs < nowMs) {
                    collectExpired(page, nowMs, due);
                }
                earliest = Math.min(earliest, page.earliestExpiryMs);
            }
        }
        if (due.isEmpty()) {
            earliestExpiryMs = earliest;
        }
        return due;
    }

    private void collectExpired(Page page, long nowMs, List<Slice> due) {
        page.earliestExpiryMs = Entry.NEVER;
        walk(page, scratch, entry -> {
            long expiryMs = entry.nextExpiryMs();
            page.earliestExpiryMs = Math.min(page.earliestExpiryMs, expiryMs);
            if (expiryMs < nowMs) {
                due.add(entry.key().copy());
            }
            return true;
        });
        scratch.release();
    }

    /** Ends a command's changes: reuses freed room, empties at most one sparse page, and reports memory. Returns whether a record had gone or moved, which voids handles. */
    public boolean tidy() {
        boolean retired = arena.hasRetired();
        if (retired) {
            compact();
        }
        long change = memoryBytes() - reportedBytes;
        if (Math.abs(change) >= REPORT_STEP_BYTES || count == 0) {
            reportMemory();
        }
        return retired;
    }

    /** Whether compacting may gain memory. Racy reads are fine. */
    public boolean isSparse() {
        return arena.isSparse();
    }

    /** Empties one sparse page, and returns whether there was one. Voids handles. */
    public boolean compact() {
        arena.reclaim();
        Page page = arena.sparsestPage();
        if (page == null) {
            return false;
        }
        arena.withdraw(page);
        walk(page, scratch, entry -> {
            // The snapshot's walker may already be past the page that the record moves to.
            entry.prepareChange();
            int from = entry.address();
            int size = Layout.size(page.bytes, Layout.offset(from));
            int to = arena.allocate(size);
            System.arraycopy(page.bytes, Layout.offset(from), arena.bytes(to), Layout.offset(to), size);
            repoint(entry.key(), from, to);
            noteExpiry(to, entry.nextExpiryMs());
            return true;
        });
        scratch.release();
        arena.remove(page);
        return true;
    }

    long memoryBytes() {
        return arena.liveBytes() + largeValues.totalBytes() + count * KeyIndex.BYTES_PER_KEY;
    }

    /** Brings the store's count of used memory exactly up to date with this table. */
    public void reportMemory() {
        long bytes = memoryBytes();
        usedBytes.addAndGet(bytes - reportedBytes);
        reportedBytes = bytes;
    }

    /** The table is flushed. Only a snapshot may still read it. */
    void discard() {
        usedBytes.addAndGet(-reportedBytes);
        reportedBytes = 0;
    }

    void beginSnapshot(Consumer<Entry> receiver) {
        snapshot = receiver;
        snapshotMark ^= Layout.SNAPSHOT_MARK;
    }

    void save(Entry entry) {
        Objects.requireNonNull(snapshot, "an unmarked record outlived its snapshot")
                .accept(entry);
    }

    void endSnapshot() {
        snapshot = null;
    }
}
