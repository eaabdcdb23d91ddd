package io.slotwright.node.script.lua;

/** Stops a script before it exhausts the heap, where the failure would strike whichever thread allocated next. */
final class Headroom {
    /** Allocations below this size are only counted, and checked in sum. */
    static final int LARGE_BYTES = 1 << 20;

    private static final Runtime RUNTIME = Runtime.getRuntime();
    private static final long RESERVE_BYTES = Math.max(16L << 20, RUNTIME.maxMemory() / 16);

    private Headroom() {}

    static void require(long bytes) {
        if (fits(bytes)) {
            return;
        }
        // What looks used may be garbage. Only a collection can tell.
        System.gc();
        if (!fits(bytes)) {
            throw new Abort("not enough memory");
        }
    }

    private static boolean fits(long bytes) {
        return RUNTIME.maxMemory() - RUNTIME.totalMemory() + RUNTIME.freeMemory() > bytes + RESERVE_BYTES;
    }
}
