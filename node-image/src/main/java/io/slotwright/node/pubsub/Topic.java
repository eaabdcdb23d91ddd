package io.slotwright.node.pubsub;

/** What a client can subscribe to. */
enum Topic {
    CHANNEL(""),
    PATTERN("p"),
    SHARD_CHANNEL("s");

    private final String prefix;

    Topic(String prefix) {
        this.prefix = prefix;
    }

    /** "subscribe" becomes "psubscribe" for patterns. */
    String word(String plain) {
        return prefix + plain;
    }
}
