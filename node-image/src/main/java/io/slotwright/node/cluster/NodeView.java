package io.slotwright.node.cluster;

import org.jspecify.annotations.Nullable;

/** One node as this node sees it at one instant. Times are Unix milliseconds, 0 for never. */
public record NodeView(
        NodeId id,
        NodeAddress address,
        NodeNames names,
        NodeId shardId,
        int flags,
        @Nullable NodeId primary,
        long pingSentMs,
        long pongReceivedMs,
        long configEpoch,
        boolean connected,
        long offset,
        SlotSet slots) {
    public boolean has(int flag) {
        return (flags & flag) != 0;
    }
}
