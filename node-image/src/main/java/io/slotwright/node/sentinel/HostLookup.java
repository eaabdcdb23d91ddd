package io.slotwright.node.sentinel;

import org.jspecify.annotations.Nullable;

/** Name resolution that never blocks. */
@FunctionalInterface
public interface HostLookup {
    /** Returns the host's address if that is known by now. An address literal is its own answer. */
    @Nullable
    String ipOf(String host);
}
