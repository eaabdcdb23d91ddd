package io.slotwright.e2e.bench;

import static java.lang.foreign.ValueLayout.ADDRESS;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.MethodHandle;

/** Another process's CPU time. /proc counts it in steps of 10 ms, which is too coarse for a short sample. */
final class CpuClock {
    private static final MethodHandle CLOCK_OF_PROCESS = function("clock_getcpuclockid");
    private static final MethodHandle READ_CLOCK = function("clock_gettime");

    private CpuClock() {}

    static double secondsOf(long pid) {
        try (Arena arena = Arena.ofConfined()) {
            MemorySegment clock = arena.allocate(JAVA_INT);
            MemorySegment time = arena.allocate(JAVA_LONG, 2);
            call(CLOCK_OF_PROCESS, (int) pid, clock);
            call(READ_CLOCK, clock.get(JAVA_INT, 0), time);
            return (double) time.getAtIndex(JAVA_LONG, 0) + (double) time.getAtIndex(JAVA_LONG, 1) / 1e9;
        }
    }

    private static void call(MethodHandle function, int id, MemorySegment result) {
        int status;
        try {
            status = (int) function.invokeExact(id, result);
        } catch (Throwable e) {
            throw new IllegalStateException(e);
        }
        if (status != 0) {
            throw new IllegalStateException("cannot read the CPU time of a server; has it ended?");
        }
    }

    @SuppressWarnings("restricted")
    private static MethodHandle function(String name) {
        Linker linker = Linker.nativeLinker();
        return linker.downcallHandle(
                linker.defaultLookup().findOrThrow(name), FunctionDescriptor.of(JAVA_INT, JAVA_INT, ADDRESS));
    }
}
