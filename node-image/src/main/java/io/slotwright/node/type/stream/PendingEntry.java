package io.slotwright.node.type.stream;

/** An entry that was delivered to a consumer and is not yet acknowledged. */
public record PendingEntry(StreamId id, StreamConsumer owner, long deliveredAtMs, long deliveryCount) {}
