package io.slotwright.node.store;

import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Warms the processor's cache for a pipeline's keys. A lookup waits for memory twice, for the index word and then for
 * the record. Doing each stage for all keys in one tight loop lets those waits overlap. A member of a large collection
 * takes further stages.
 *
 * <p>It reads without locks. What it sees may be stale or torn, and is thrown away.
 */
public final class Prefetcher {
    public static final int MAX_KEYS = 64;
    public static final int MEMBER_STEPS = 6;

    private static final int CACHE_LINE_BYTES = 64;

    private final int[] slots = new int[MAX_KEYS];
    private final int[] hashes = new int[MAX_KEYS];
    private final int[] addresses = new int[MAX_KEYS];
    private final int[] memberHashes = new int[MAX_KEYS];
    private final @Nullable LargeValue[] collections = new LargeValue[MAX_KEYS];
    private int count;
    /** A bit for each key that came with a member. */
    private long withMember;
    /** Keeps the compiler from dropping the loads. */
    private long checksum;

    public void add(Slice key) {
        if (count < MAX_KEYS) {
            slots[count] = key.slot();
            hashes[count++] = key.hash();
        }
    }

    public void add(Slice key, Slice member) {
        if (count < MAX_KEYS) {
            memberHashes[count] = member.hash();
            withMember |= 1L << count;
            add(key);
        }
    }

    /** Touches what lookups of the added keys will read, and forgets the keys. */
    public void run(Database database) {
        int keys = count;
        long members = withMember;
        count = 0;
        withMember = 0;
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
        if (members != 0) {
            touchMembers(database, members, keys);
        }
    }

    private void touchMembers(Database database, long members, int keys) {
        long large = 0;
        for (long rest = members; rest != 0; rest &= rest - 1) {
            int i = Long.numberOfTrailingZeros(rest);
            collections[i] = largeValueAt(database.existingTable(slots[i]), addresses[i]);
            large |= collections[i] == null ? 0 : 1L << i;
        }
        // The addresses have served, and make room for what each step hands to the next.
        int[] carried = addresses;
        for (int step = 0; step < MEMBER_STEPS; step++) {
            for (long rest = large; rest != 0; rest &= rest - 1) {
                int i = Long.numberOfTrailingZeros(rest);
                carried[i] = Objects.requireNonNull(collections[i]).racyStep(step, memberHashes[i], carried[i]);
            }
        }
        Arrays.fill(collections, 0, keys, null);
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

    private static @Nullable KeyIndex indexOf(Database database, int slot) {
        Table table = database.existingTable(slot);
        return table == null ? null : table.index(slot);
    }
}
