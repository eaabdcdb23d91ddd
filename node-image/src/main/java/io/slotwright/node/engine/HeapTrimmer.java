package io.slotwright.node.engine;

import io.slotwright.node.base.Log;
import io.slotwright.node.base.Threads;
import java.util.Objects;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Sizes the heap by the data: gives it room while that grows, and gives freed memory back to the system. The collector
 * works only when allocation drives it, and GET and SET allocate nothing, so a node would otherwise stay as large as
 * it has ever been.
 */
public final class HeapTrimmer implements Feature {
    /** Set by the launcher, along with the flag without which {@link System#gc} would pause every client. */
    private static final String ENABLED_PROPERTY = "slotwright.trimHeap";

    private static final long PERIOD_MS = 1000;

    /** A load has its small heap marked several times in its first second. */
    private static final long FIRST_LOOK_MS = 400;
    /** G1 spreads the emptying of sparse regions over eight young collections, after one that prepares for them. */
    private static final int YOUNG_COLLECTIONS = 10;

    private static final long COLLECTION_GAP_NANOS = 100_000_000;
    private static final int FILLER_BYTES = 64 * 1024;
    /** More than the launcher's young generation holds. */
    private static final int MAX_FILLERS = 512;

    private final Memory memory;
    private final Runtime runtime = Runtime.getRuntime();
    private final TrimPolicy policy = new TrimPolicy();
    private final GrowthPolicy growth = new GrowthPolicy();
    private final RefillPolicy refill = new RefillPolicy();
    private final AtomicBoolean requested = new AtomicBoolean();
    private @Nullable ScheduledExecutorService thread;
    /** Present while the heap has more room than usual. */
    private @Nullable HeapSlack widened;

    @SuppressWarnings("UnusedVariable") // Keeps the compiler from dropping the allocation.
    private volatile byte @Nullable [] filler;

    public HeapTrimmer(Memory memory) {
        this.memory = memory;
    }

    /** Has the heap trimmed soon, however little there is to gain. */
    public void request() {
        requested.set(true);
    }

    /** Before the load, which is when a heap grows fastest. */
    @Override
    public void open() {
        if (Boolean.getBoolean(ENABLED_PROPERTY)) {
            thread = Threads.repeat("trimmer", FIRST_LOOK_MS, PERIOD_MS, this::look);
        }
    }

    @Override
    public void stop() {
        if (thread != null) {
            thread.shutdown();
        }
    }

    private void look() {
        long committed = runtime.totalMemory();
        long used = usedBytes();
        long data = memory.usedBytes();
        boolean filling = growth.isFillingWithData(used, data);
        boolean emptied = refill.look(data, memory.flushes());
        boolean keeping = refill.isExpected();
        // The room that a growth was given is nothing to trim in each of its breaks.
        boolean due = requested.getAndSet(false) || (!filling && !keeping && policy.isDue(committed, used, data));
        boolean narrowed = allowRoom(filling && !due, keeping && !due);
        if (due) {
            trim(committed);
            Log.verbose("Trimmed the heap from " + committed + " to " + runtime.totalMemory() + " bytes");
        } else if (narrowed || emptied || (!keeping && policy.isMarkingDue(committed, used, data))) {
            System.gc();
        }
    }

    /** Returns whether it ended the allowance. Garbage would fill what is left of that, so a marking must take it back. */
    private boolean allowRoom(boolean toGrow, boolean toRefill) {
        if ((toGrow || toRefill) && HeapSlack.isAdjustable()) {
            widened = Objects.requireNonNullElseGet(widened, HeapSlack::new);
            if (toRefill) {
                widened.keepAll();
            } else {
                widened.widen();
            }
        } else if (widened != null) {
            widened.restore();
            widened = null;
            return true;
        }
        return false;
    }

    /** The first marking finds the garbage, young collections move the rest together, and the second shrinks the heap. */
    private void trim(long committed) {
        System.gc();
        // G1 leaves garbage of up to a twentieth of the heap, reckoned from its size before the marking shrank it.
        if (runtime.totalMemory() < committed / 2) {
            System.gc();
        }
        for (int i = 0; i < YOUNG_COLLECTIONS; i++) {
            LockSupport.parkNanos(COLLECTION_GAP_NANOS);
            provokeYoungCollection();
        }
        System.gc();
    }

    /** There is no way to ask for one but to allocate until the heap in use shrinks. */
    private void provokeYoungCollection() {
        long before = 0;
        for (int i = 0; i < MAX_FILLERS && usedBytes() >= before; i++) {
            before = usedBytes();
            filler = new byte[FILLER_BYTES];
        }
        filler = null;
    }

    private long usedBytes() {
        return runtime.totalMemory() - runtime.freeMemory();
    }
}
