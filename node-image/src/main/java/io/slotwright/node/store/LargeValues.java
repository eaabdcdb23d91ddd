package io.slotwright.node.store;

import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The large values of one table, by the handles that their records hold, with the memory last counted for each. */
final class LargeValues {
    private final IntStack freeHandles = new IntStack();
    private @Nullable LargeValue[] values = new LargeValue[0];
    private long[] countedBytes = {};
    private int handleLimit;
    private long totalBytes;

    LargeValue get(int handle) {
        LargeValue value = values[handle];
        // What requireNonNull returns is cast to the interface, which searches the value's supertypes.
        Objects.requireNonNull(value);
        return value;
    }

    /** Safe without the lock, and for any number, when the result may be stale or null. */
    @Nullable
    LargeValue racyGet(int handle) {
        @Nullable LargeValue[] seen = values;
        return handle >= 0 && handle < seen.length ? seen[handle] : null;
    }

    int add(LargeValue value) {
        int handle = freeHandles.isEmpty() ? handleLimit++ : freeHandles.pop();
        if (handle == values.length) {
            values = Arrays.copyOf(values, handle * 2 + 4);
            countedBytes = Arrays.copyOf(countedBytes, values.length);
        }
        values[handle] = value;
        recount(handle);
        return handle;
    }

    void remove(int handle) {
        count(handle, 0);
        values[handle] = null;
        freeHandles.push(handle);
    }

    /** Returns the value. */
    LargeValue recount(int handle) {
        LargeValue value = get(handle);
        count(handle, value.memoryBytes());
        return value;
    }

    private void count(int handle, long bytes) {
        totalBytes += bytes - countedBytes[handle];
        countedBytes[handle] = bytes;
    }

    long totalBytes() {
        return totalBytes;
    }
}
