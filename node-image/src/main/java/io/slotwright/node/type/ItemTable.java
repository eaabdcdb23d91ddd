package io.slotwright.node.type;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.LargeValue;
import io.slotwright.node.store.Prefetcher;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A hash table of {@link Items} by name, whose items have the dense positions 0 to size - 1.
 *
 * <p>It grows by linear hashing: there are as many buckets as items, so each addition splits one bucket and each
 * removal merges one, and no operation rehashes the table. Storage is in chunks, so none copies it either.
 *
 * <p>A removal moves the last item into the hole. Items therefore only move down, and a scan that walks the positions
 * downwards meets every item that stays throughout. Dense positions also make random choice exactly uniform.
 */
public final class ItemTable implements LargeValue {
    public static final int ABSENT = -1;

    private static final int CHUNK_BITS = 10;
    private static final int CHUNK_SIZE = 1 << CHUNK_BITS;
    private static final int CHUNK_MASK = CHUNK_SIZE - 1;
    private static final int FIRST_CHUNK_SIZE = 4;
    private static final byte[] VACANT = {};

    // Each position has three links: the first item of the bucket with its number, and its own item's hash and
    // successor.
    private static final int HEAD = 0;
    private static final int HASH = 1;
    private static final int NEXT = 2;
    private static final int LINKS = 3;
    private static final int BYTES_PER_POSITION = LINKS * Integer.BYTES + HeapSizes.REFERENCE_BYTES;
    private static final int FIXED_BYTES = 128;

    private byte[][][] items = {new byte[FIRST_CHUNK_SIZE][]};
    private int[][] links = {new int[FIRST_CHUNK_SIZE * LINKS]};
    private int capacity = FIRST_CHUNK_SIZE;
    private int size;
    private long itemBytes;

    public int size() {
        return size;
    }

    public byte[] item(int position) {
        return items[position >>> CHUNK_BITS][position & CHUNK_MASK];
    }

    /** The position of the item with this name, or {@link #ABSENT}. */
    public int find(Slice name) {
        if (size == 0) {
            return ABSENT;
        }
        int hash = name.hash();
        int position = link(bucketOf(hash), HEAD);
        while (position != ABSENT && !(link(position, HASH) == hash && Items.isNamed(item(position), name))) {
            position = link(position, NEXT);
        }
        return position;
    }

    /** The bucket, its chain, the item's reference, and the item. A position is carried from each to the next. */
    @Override
    public void racyStep(int step, int[] hashes, int[] positions, int from, int to) {
        if (step == 0) {
            racyHeads(hashes, positions, from, to);
        } else if (step < Prefetcher.MEMBER_STEPS - 2) {
            racySuccessors(hashes, positions, from, to);
        } else {
            racyItems(step == Prefetcher.MEMBER_STEPS - 1, positions, from, to);
        }
    }

    private void racyHeads(int[] hashes, int[] positions, int from, int to) {
        for (int i = from; i < to; i++) {
            int bucket = bucketOf(hashes[i]);
            int[] chunk = racyElement(links, bucket >>> CHUNK_BITS);
            int at = (bucket & CHUNK_MASK) * LINKS + HEAD;
            positions[i] = chunk != null && at < chunk.length ? chunk[at] : ABSENT;
        }
    }

    private void racySuccessors(int[] hashes, int[] positions, int from, int to) {
        for (int i = from; i < to; i++) {
            int position = positions[i];
            int[] chunk = racyElement(links, position >>> CHUNK_BITS);
            int at = (position & CHUNK_MASK) * LINKS;
            if (chunk != null && at + NEXT < chunk.length) {
                int difference = chunk[at + HASH] ^ hashes[i];
                // No branch: a wrong guess would hold up the other members' loads until this one's has come.
                positions[i] = position ^ ((position ^ chunk[at + NEXT]) & ((difference | -difference) >> 31));
            }
        }
    }

    private void racyItems(boolean toTheirEnds, int[] positions, int from, int to) {
        for (int i = from; i < to; i++) {
            byte[] item = racyElement(racyElement(items, positions[i] >>> CHUNK_BITS), positions[i] & CHUNK_MASK);
            if (item == null) {
                positions[i] = ABSENT;
            } else if (toTheirEnds && item.length > 0) {
                positions[i] = item[item.length - 1];
            }
        }
    }

    private static <T> @Nullable T racyElement(T @Nullable [] array, int index) {
        return array != null && index < array.length ? array[index] : null;
    }

    /** Adds an item whose name is not here yet. */
    public void add(Slice name, byte[] item) {
        if (size == capacity) {
            grow();
        }
        int position = size++;
        setLink(position, HEAD, ABSENT);
        if (position > 0) {
            rehash(parentOf(position));
        }
        setItem(position, item);
        setLink(position, HASH, name.hash());
        enchain(position);
        itemBytes += HeapSizes.ofArray(item.length);
    }

    /** Swaps in an item of the same name. */
    public void replace(int position, byte[] item) {
        itemBytes += HeapSizes.ofArray(item.length) - HeapSizes.ofArray(item(position).length);
        setItem(position, item);
    }

    public void remove(int position) {
        itemBytes -= HeapSizes.ofArray(item(position).length);
        redirect(position, link(position, NEXT));
        int last = size - 1;
        if (position != last) {
            redirect(last, position);
            setItem(position, item(last));
            setLink(position, HASH, link(last, HASH));
            setLink(position, NEXT, link(last, NEXT));
        }
        setItem(last, VACANT);
        size = last;
        rehash(last);
        // Keeping one spare chunk stops a size that hovers at a boundary from allocating again and again.
        if (capacity - size >= 2 * CHUNK_SIZE) {
            capacity -= CHUNK_SIZE;
            items[capacity >>> CHUNK_BITS] = new byte[0][];
            links[capacity >>> CHUNK_BITS] = new int[0];
        }
    }

    private int bucketOf(int hash) {
        int mask = -1 >>> Integer.numberOfLeadingZeros(size);
        int bucket = hash & mask;
        return bucket < size ? bucket : bucket & (mask >>> 1);
    }

    /** The bucket that holds this one's items until it is split. */
    private static int parentOf(int bucket) {
        return bucket - Integer.highestOneBit(bucket);
    }

    /** Files the items of a bucket again, after the number of buckets has changed. */
    private void rehash(int bucket) {
        int position = link(bucket, HEAD);
        setLink(bucket, HEAD, ABSENT);
        while (position != ABSENT) {
            int next = link(position, NEXT);
            enchain(position);
            position = next;
        }
    }

    private void enchain(int position) {
        int bucket = bucketOf(link(position, HASH));
        setLink(position, NEXT, link(bucket, HEAD));
        setLink(bucket, HEAD, position);
    }

    /** Makes the link that leads to a position lead elsewhere. */
    private void redirect(int position, int target) {
        int holder = bucketOf(link(position, HASH));
        int kind = HEAD;
        while (link(holder, kind) != position) {
            holder = link(holder, kind);
            kind = NEXT;
        }
        setLink(holder, kind, target);
    }

    private void grow() {
        if (capacity < CHUNK_SIZE) {
            capacity *= 2;
            items[0] = Arrays.copyOf(items[0], capacity);
            links[0] = Arrays.copyOf(links[0], capacity * LINKS);
            return;
        }
        int chunk = capacity >>> CHUNK_BITS;
        if (chunk == items.length) {
            items = Arrays.copyOf(items, chunk * 2);
            links = Arrays.copyOf(links, chunk * 2);
        }
        items[chunk] = new byte[CHUNK_SIZE][];
        links[chunk] = new int[CHUNK_SIZE * LINKS];
        capacity = Math.addExact(capacity, CHUNK_SIZE);
    }

    private int link(int position, int kind) {
        return links[position >>> CHUNK_BITS][(position & CHUNK_MASK) * LINKS + kind];
    }

    private void setLink(int position, int kind, int value) {
        links[position >>> CHUNK_BITS][(position & CHUNK_MASK) * LINKS + kind] = value;
    }

    private void setItem(int position, byte[] item) {
        items[position >>> CHUNK_BITS][position & CHUNK_MASK] = item;
    }

    @Override
    public long memoryBytes() {
        return FIXED_BYTES + itemBytes + (long) capacity * BYTES_PER_POSITION;
    }

    @Override
    public ItemTable copy() {
        ItemTable copy = new ItemTable();
        Slice name = new Slice();
        for (int position = 0; position < size; position++) {
            byte[] item = item(position).clone();
            copy.add(Items.name(item, name), item);
        }
        return copy;
    }
}
