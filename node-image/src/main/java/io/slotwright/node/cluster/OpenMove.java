package io.slotwright.node.cluster;

/** A slot that this node is migrating to, or importing from, another node. */
public record OpenMove(int slot, boolean importing, NodeId other) {}
