package io.slotwright.node.type.stream;

/** An entry that was delivered to a consumer and is not yet acknowledged. */
public record PendingEntry(StreamId id, StreamConsumer owner, long deliveredAtMs, long deliveryCount) {
    public long idleMs(long nowMs) {
        return Math.max(0, nowMs - deliveredAtMs);
    }

    /** A client can set any count, so this one stops at the highest instead of wrapping. */
    public long nextDeliveryCount() {
        return deliveryCount == Long.MAX_VALUE ? deliveryCount : deliveryCount + 1;
    }
}
