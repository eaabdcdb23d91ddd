package io.slotwright.node.store;

import io.slotwright.node.base.Slice;
import org.jspecify.annotations.Nullable;

/**
 * Warms the processor's cache for a pipeline's keys. A lookup waits for memory twice, for the index word and then for
 * the record. Doing each stage for all keys in one tight loop lets those waits overlap.
 *
 * <p>It reads without locks. What it sees may be stale or torn, and is thrown away.
 */
public final class Prefetcher {
    public static final int MAX_KEYS = 64;

    private static final int CACHE_LINE_BYTES = 64;

    private final int[] slots = new int[MAX_KEYS];
    private final int[] hashes = new int[MAX_KEYS];
    private final int[] addresses = new int[MAX_KEYS];
    private int count;
    /** Keeps the compiler from dropping the loads. */
    private long checksum;

    public void add(Slice key) {
        if (count < MAX_KEYS) {
            slots[count] = key.slot();
            hashes[count++] = key.hash();
        }
    }

    /** Touches what lookups of the added keys will read, and forgets the keys. */
    public void run(Database database) {
        int keys = count;
        count = 0;
        if (keys < 2) {
            return;
        }
        long sum = checksum;
        for (int i = 0; i < keys; i++) {
            KeyIndex index = indexOf(database, slots[i]);
            sum += index == null ? 0 : index.racyTouch(hashes[i]);
        }
        for (int i = 0; i < keys; i++) {
            KeyIndex index = indexOf(database, slots[i]);
            addresses[i] = index == null ? Layout.NO_ADDRESS : index.racyGuess(hashes[i]);
        }
        for (int i = 0; i < keys; i++) {
            Table table = database.existingTable(slots[i]);
            byte[] page = table == null ? null : table.arena.racyBytes(addresses[i]);
            int record = Layout.offset(addresses[i]);
            if (page != null && record < page.length) {
                int last = page.length - 1;
                sum += page[record]
                        + page[Math.min(record + CACHE_LINE_BYTES, last)]
                        + page[Math.min(record + CACHE_LINE_BYTES * 3 / 2, last)];
            }
        }
        checksum = sum;
    }

    private static @Nullable KeyIndex indexOf(Database database, int slot) {
        Table table = database.existingTable(slot);
        return table == null ? null : table.index(slot);
    }
}
