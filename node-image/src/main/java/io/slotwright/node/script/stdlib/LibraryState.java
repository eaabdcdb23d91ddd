package io.slotwright.node.script.stdlib;

import io.slotwright.node.script.lua.Arguments;
import io.slotwright.node.script.lua.Machine;
import io.slotwright.node.script.lua.Table;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** What the libraries remember during one run. Each run has its own, so no script depends on another. */
public abstract class LibraryState implements Machine.Host {
    private @Nullable JsonSettings json;
    private Table globals;
    private boolean seeded;
    private long seed;

    protected LibraryState(Table globals) {
        this.globals = globals;
    }

    static LibraryState of(Arguments arguments) {
        return (LibraryState) arguments.machine().host();
    }

    final JsonSettings json() {
        if (json == null) {
            json = new JsonSettings();
        }
        return json;
    }

    /** The globals of chunks that {@code loadstring} makes. */
    final Table globals() {
        return globals;
    }

    final void setGlobals(Table replacement) {
        globals = replacement;
    }

    final void seed(int value) {
        seeded = true;
        seed = ((long) value << 16) | 0x330E;
    }

    /** In [0, 1). POSIX's lrand48, so a seeded script draws the numbers that it draws on Redis. */
    final double random() {
        if (!seeded) {
            return ThreadLocalRandom.current().nextDouble();
        }
        seed = (seed * 0x5DEECE66DL + 0xB) & ((1L << 48) - 1);
        return (double) ((seed >>> 17) % Integer.MAX_VALUE) / Integer.MAX_VALUE;
    }
}
