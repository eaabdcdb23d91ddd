package io.slotwright.node.fuzz;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** A parser that outside bytes reach. It must take any input, or refuse it in its own way, within bounded memory. */
enum Target {
    RESP(Parsers::resp, Seeds::resp),
    BUS(Parsers::bus, Seeds::bus),
    RDB(Parsers::rdb, Seeds::rdb),
    RESTORE(Parsers::restore, Seeds::restore),
    CONFIG(Parsers::config, Seeds::config),
    LUA(Parsers::lua, Seeds::lua);

    /** For an input of a few kilobytes. */
    private static final long MAX_ALLOCATED_BYTES = 32L << 20;

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    @SuppressWarnings("ImmutableEnumChecker") // These are static methods.
    private final Consumer<byte[]> parser;

    @SuppressWarnings("ImmutableEnumChecker")
    private final Supplier<List<byte[]>> seeds;

    Target(Consumer<byte[]> parser, Supplier<List<byte[]>> seeds) {
        this.parser = parser;
        this.seeds = seeds;
    }

    String label() {
        return name().toLowerCase(Locale.ROOT);
    }

    List<byte[]> seeds() {
        return seeds.get();
    }

    void run(byte[] input) {
        // A script may ask for memory, and is held to the heap's limit instead. The second run loads no classes.
        if (allocatedBy(input) > MAX_ALLOCATED_BYTES && this != LUA && allocatedBy(input) > MAX_ALLOCATED_BYTES) {
            throw new AssertionError(input.length + " bytes of input took over " + MAX_ALLOCATED_BYTES + " of memory");
        }
    }

    private long allocatedBy(byte[] input) {
        long before = THREADS.getCurrentThreadAllocatedBytes();
        parser.accept(input);
        return THREADS.getCurrentThreadAllocatedBytes() - before;
    }
}
