package io.slotwright.node.store;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Warms the processor's cache for a pipeline's keys. A lookup waits for memory four times: for the slot's index, the
 * head of its array, the word, and the record or the room for a new one. Doing each stage for all keys in one loop
 * lets those waits overlap, and the shorter the loop, the more of them do. A member of a large collection takes further
 * stages.
 *
 * <p>It reads without locks. What it sees may be stale or torn, and is thrown away.
 */
public final class Prefetcher {
    public static final int MAX_KEYS = 64;
    public static final int MEMBER_STEPS = 6;

    private static final int CACHE_LINE_BYTES = 64;
    /** The last byte of a record that is loaded. A longer one is left to the processor's own prefetching. */
    private static final int LAST_BYTE = CACHE_LINE_BYTES * 3 / 2 - 1;

    private static final KeyIndex NO_KEYS = new KeyIndex(0);

    private final int[] slots = new int[MAX_KEYS];
    private final int[] hashes = new int[MAX_KEYS];
    private final int[] addresses = new int[MAX_KEYS];
    /** For each key, where its members start. They end where the next key's start. */
    private final int[] firstMembers = new int[MAX_KEYS + 1];

    private final int[] memberHashes = new int[MAX_KEYS];
    private final int[] carried = new int[MAX_KEYS];
    private int count;
    private int memberCount;
    /** Keeps the compiler from dropping the loads. */
    private long checksum;

    /** A key that comes several times in a row counts once. */
    public void add(Slice key) {
        int hash = key.hash();
        if (count < MAX_KEYS && (count == 0 || hashes[count - 1] != hash)) {
            slots[count] = key.slot();
            firstMembers[count] = memberCount;
            hashes[count++] = hash;
        }
    }

    public void add(Slice key, Slice member) {
        if (count < MAX_KEYS && memberCount < MAX_KEYS) {
            add(key);
            memberHashes[memberCount++] = member.hash();
        }
    }

    /** As {@link #run}, for keys that are about to be added, so that there is no record to find. */
    public void runForNewKeys(Database database) {
        int keys = count;
        count = 0;
        memberCount = 0;
        KeyIndex[] indexes = new KeyIndex[keys];
        byte[][] pages = new byte[keys][];
        findIndexes(database, indexes);
        findTails(database, pages);
        checksum += touchIndexes(indexes) + touchRecords(pages) + touchWordArrays(indexes) + touchWords(indexes);
    }

    /** Touches what lookups of the added keys will read, and forgets the keys. */
    public void run(Database database) {
        int keys = count;
        int members = memberCount;
        count = 0;
        memberCount = 0;
        if (keys < 2 && members < 2) {
            return;
        }
        // Fresh arrays, since storing a reference in an old one takes a fence, which no load may pass.
        KeyIndex[] indexes = new KeyIndex[keys];
        byte[][] pages = new byte[keys][];
        findIndexes(database, indexes);
        long sum = checksum + touchIndexes(indexes) + touchWordArrays(indexes) + touchWords(indexes);
        findRecords(database, indexes, pages);
        checksum = sum + touchRecords(pages);
        if (members > 0) {
            firstMembers[keys] = members;
            touchMembers(database, keys);
        }
    }

    private void findIndexes(Database database, KeyIndex[] into) {
        for (int i = 0; i < into.length; i++) {
            Table table = database.existingTable(slots[i]);
            KeyIndex index = table == null ? null : table.index(slots[i]);
            into[i] = index == null ? NO_KEYS : index;
        }
    }

    private static int touchIndexes(KeyIndex[] indexes) {
        int sum = 0;
        for (KeyIndex index : indexes) {
            sum += index.count();
        }
        return sum;
    }

    private static int touchWordArrays(KeyIndex[] indexes) {
        int sum = 0;
        for (KeyIndex index : indexes) {
            sum += index.racyCapacity();
        }
        return sum;
    }

    private long touchWords(KeyIndex[] indexes) {
        long sum = 0;
        for (int i = 0; i < indexes.length; i++) {
            sum += indexes[i].racyTouch(hashes[i]);
        }
        return sum;
    }

    private void findRecords(Database database, KeyIndex[] indexes, byte[][] pages) {
        for (int i = 0; i < pages.length; i++) {
            int address = indexes[i].racyGuess(hashes[i]);
            Table table = database.existingTable(slots[i]);
            if (address == Layout.NO_ADDRESS && table != null) {
                address = table.arena.racyTail();
            }
            noteRecord(i, table, address, pages);
        }
    }

    private void findTails(Database database, byte[][] pages) {
        for (int i = 0; i < pages.length; i++) {
            Table table = database.existingTable(slots[i]);
            noteRecord(i, table, table == null ? Layout.NO_ADDRESS : table.arena.racyTail(), pages);
        }
    }

    private void noteRecord(int key, @Nullable Table table, int address, byte[][] pages) {
        byte[] page = table == null ? null : table.arena.racyBytes(address);
        addresses[key] = address;
        pages[key] = page == null ? Layout.NO_PAGE : page;
    }

    private int touchRecords(byte[][] pages) {
        int sum = 0;
        for (int i = 0; i < pages.length; i++) {
            byte[] page = pages[i];
            int at = Layout.offset(addresses[i]);
            if (at < page.length - LAST_BYTE) {
                sum += page[at] + page[at + CACHE_LINE_BYTES] + page[at + LAST_BYTE];
            }
        }
        return sum;
    }

    private void touchMembers(Database database, int keys) {
        @Nullable LargeValue[] collections = new LargeValue[keys];
        long large = 0;
        for (int i = 0; i < keys; i++) {
            if (firstMembers[i] < firstMembers[i + 1]) {
                collections[i] = largeValueAt(database.existingTable(slots[i]), addresses[i]);
                large |= collections[i] == null ? 0 : 1L << i;
            }
        }
        for (int step = 0; step < MEMBER_STEPS; step++) {
            for (long rest = large; rest != 0; rest &= rest - 1) {
                int i = Long.numberOfTrailingZeros(rest);
                Objects.requireNonNull(collections[i])
                        .racyStep(step, memberHashes, carried, firstMembers[i], firstMembers[i + 1]);
            }
        }
    }

    private static @Nullable LargeValue largeValueAt(@Nullable Table table, int address) {
        byte[] page = table == null ? null : table.arena.racyBytes(address);
        int record = Layout.offset(address);
        if (table == null
                || page == null
                || record + Layout.HEADER_BYTES > page.length
                || (page[record] & Layout.LARGE) == 0) {
            return null;
        }
        long handleAt = Layout.keyOffset(page, record) + Integer.toUnsignedLong(Layout.keyLength(page, record));
        return handleAt + Integer.BYTES > page.length
                ? null
                : table.largeValues.racyGet(LittleEndian.getInt(page, (int) handleAt));
    }
}
