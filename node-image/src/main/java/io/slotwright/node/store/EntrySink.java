package io.slotwright.node.store;

/** Receives each key of a {@link Snapshot} exactly once, as it was at the cut. */
@FunctionalInterface
public interface EntrySink {
    /**
     * Called with the key's lock held, by the walker or by any thread about to change the key, so calls for different
     * stripes can overlap. It must copy what it needs, and must neither block for long nor throw.
     */
    void accept(int database, Entry entry);
}
