package io.slotwright.node.cluster;

/** What replication must do for this node. */
public sealed interface Duty {
    /** Take writes and feed followers. */
    record Lead() implements Duty {}

    /** Replicate from this node, and from no other that may answer at its address. */
    record Follow(NodeId primary, String ip, int port) implements Duty {}

    /** Keep the data as it is: follow nobody and let nobody sync, since that could erase a better copy. */
    record StandBy() implements Duty {}
}
