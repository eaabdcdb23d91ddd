package io.slotwright.node.base;

/** Hash slots from one to another, both included. */
public record SlotRange(int first, int last) {
    public boolean contains(int slot) {
        return slot >= first && slot <= last;
    }
}
