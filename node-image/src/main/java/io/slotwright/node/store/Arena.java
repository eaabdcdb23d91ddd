package io.slotwright.node.store;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Heap;
import io.slotwright.node.base.LittleEndian;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The pages of one table. A freed record is reused by the next of its size; pages that stay sparse are emptied by
 * {@link Table#tidy()}.
 *
 * <p>Freeing takes two steps. {@link #retire} only marks a record, so that views of it stay readable until the command
 * ends; {@link #reclaim} then makes the room available.
 */
final class Arena {
    private static final int MIN_PAGE_BYTES = 1024;
    private static final int NEXT_FREE = Layout.KEY_LENGTH;
    private static final int PREVIOUS_FREE = Layout.VALUE_LENGTH;

    private final IntStack freeIds = new IntStack();
    private final IntStack retired = new IntStack();
    private final int[] freeLists = new int[SizeClasses.COUNT];
    private @Nullable Page[] pages = new Page[4];
    /** Each page's bytes again, which saves a lookup one dependent load. */
    private byte[][] arrays = {Layout.NO_PAGE, Layout.NO_PAGE, Layout.NO_PAGE, Layout.NO_PAGE};
    /** Id 0 is never used, so that address 0 can mean none. */
    private int idLimit = 1;

    private @Nullable Page filling;
    private long liveBytes;
    private long pageBytes;
    /** Leaves out the tail of each page, which compacting would only move. */
    private long filledBytes;

    byte[] bytes(int address) {
        return arrays[Layout.pageId(address)];
    }

    /** Safe without the lock, when the result may be stale or null. */
    byte @Nullable [] racyBytes(int address) {
        byte[][] seen = arrays;
        int id = Layout.pageId(address);
        return id < seen.length ? seen[id] : null;
    }

    /** Where the next record is likely to go. Safe without the lock, when the result may be wrong. */
    int racyTail() {
        Page page = filling;
        return page == null ? Layout.NO_ADDRESS : Layout.address(page.id, page.end);
    }

    Page page(int address) {
        return Objects.requireNonNull(pages[Layout.pageId(address)]);
    }

    @Nullable
    Page pageById(int id) {
        return pages[id];
    }

    int idLimit() {
        return idLimit;
    }

    long liveBytes() {
        return liveBytes;
    }

    long pageBytes() {
        return pageBytes;
    }

    /** Returns the address of a record of at least so many bytes, with only its size filled in. */
    int allocate(int bytes) {
        int size = SizeClasses.roundUp(bytes);
        int address = size > Layout.MAX_SHARED_RECORD_BYTES ? append(addPage(size), size) : allocateShared(size);
        page(address).liveBytes += size;
        liveBytes += size;
        return address;
    }

    private int allocateShared(int size) {
        int free = freeLists[SizeClasses.indexOf(size)];
        if (free != Layout.NO_ADDRESS) {
            unlink(free, size);
            return free;
        }
        Page page = filling;
        if (page == null || page.bytes.length - page.end < size) {
            // Pages grow with the table, so that a nearly empty store stays small.
            page = addPage(Math.clamp(liveBytes / 8, Math.max(size, MIN_PAGE_BYTES), Layout.PAGE_BYTES));
            filling = page;
        }
        return append(page, size);
    }

    private int append(Page page, int size) {
        int offset = page.end;
        page.end += size;
        filledBytes += size;
        LittleEndian.putInt(page.bytes, offset + Layout.SIZE, size);
        return Layout.address(page.id, offset);
    }

    private Page addPage(int bytes) {
        if (freeIds.isEmpty() && idLimit == Layout.MAX_PAGES) {
            throw new CommandException("OOM too much data in too few slots; spread the keys over more hash tags");
        }
        byte[] array = Heap.allocate(bytes);
        int id = freeIds.isEmpty() ? idLimit++ : freeIds.pop();
        if (id == pages.length) {
            pages = Arrays.copyOf(pages, id * 2);
            arrays = Arrays.copyOf(arrays, id * 2);
        }
        Page page = new Page(id, array);
        pages[id] = page;
        arrays[id] = array;
        pageBytes += bytes;
        return page;
    }

    void retire(int address) {
        Page page = page(address);
        int record = Layout.offset(address);
        int size = Layout.size(page.bytes, record);
        page.bytes[record] |= Layout.DEAD;
        page.liveBytes -= size;
        liveBytes -= size;
        retired.push(address);
    }

    boolean hasRetired() {
        return !retired.isEmpty();
    }

    void reclaim() {
        while (!retired.isEmpty()) {
            int address = retired.pop();
            int size = Layout.size(bytes(address), Layout.offset(address));
            if (size > Layout.MAX_SHARED_RECORD_BYTES) {
                remove(page(address));
            } else {
                link(address, size);
            }
        }
    }

    /** Whether freed room exceeds an eighth of the data. Safe without the lock, as a hint. */
    boolean isSparse() {
        return filledBytes - liveBytes > liveBytes / 8 + Layout.PAGE_BYTES / 2;
    }

    /** The page most worth emptying, or null if none is. */
    @Nullable
    Page sparsestPage() {
        if (!isSparse()) {
            return null;
        }
        Page sparsest = null;
        double lowestShare = 0.9;
        for (int id = 1; id < idLimit; id++) {
            Page page = pages[id];
            if (page != null) {
                double share = (double) page.liveBytes / page.end;
                if (share < lowestShare) {
                    lowestShare = share;
                    sparsest = page;
                }
            }
        }
        return sparsest;
    }

    /** Stops handing out room in a page. Nothing may be waiting in {@link #retire}. */
    void withdraw(Page page) {
        if (page == filling) {
            filling = null;
        }
        for (int record = 0; record < page.end; record += Layout.size(page.bytes, record)) {
            if (Layout.isDead(page.bytes, record)) {
                unlink(Layout.address(page.id, record), Layout.size(page.bytes, record));
            }
        }
    }

    /** Forgets a page whose live records, if any, have been copied elsewhere. */
    void remove(Page page) {
        pages[page.id] = null;
        arrays[page.id] = Layout.NO_PAGE;
        freeIds.push(page.id);
        pageBytes -= page.bytes.length;
        filledBytes -= page.end;
        liveBytes -= page.liveBytes;
    }

    private void link(int address, int size) {
        int list = SizeClasses.indexOf(size);
        int head = freeLists[list];
        setLink(address, NEXT_FREE, head);
        setLink(address, PREVIOUS_FREE, Layout.NO_ADDRESS);
        setLink(head, PREVIOUS_FREE, address);
        freeLists[list] = address;
    }

    private void unlink(int address, int size) {
        int next = LittleEndian.getInt(bytes(address), Layout.offset(address) + NEXT_FREE);
        int previous = LittleEndian.getInt(bytes(address), Layout.offset(address) + PREVIOUS_FREE);
        setLink(next, PREVIOUS_FREE, previous);
        setLink(previous, NEXT_FREE, next);
        if (previous == Layout.NO_ADDRESS) {
            freeLists[SizeClasses.indexOf(size)] = next;
        }
    }

    private void setLink(int address, int field, int target) {
        if (address != Layout.NO_ADDRESS) {
            LittleEndian.putInt(bytes(address), Layout.offset(address) + field, target);
        }
    }
}
