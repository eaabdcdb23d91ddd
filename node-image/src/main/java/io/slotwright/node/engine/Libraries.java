package io.slotwright.node.engine;

import io.slotwright.node.base.Blob;
import java.util.List;

/** The function libraries, as far as snapshots need them. All calls are made under every lock of the store. */
public interface Libraries {
    List<Blob> sources();

    /** Adds or replaces one. Throws a CommandException if it does not compile. */
    void load(Blob source);

    void clear();
}
