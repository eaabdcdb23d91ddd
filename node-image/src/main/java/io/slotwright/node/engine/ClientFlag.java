package io.slotwright.node.engine;

/** The states of a client that several parts of the server look at, with their letters in CLIENT LIST. */
public enum ClientFlag {
    /** A follower's link. It gets no replies, and neither idles out nor is paused. */
    FOLLOWER("S"),
    MONITOR("O"),
    SUBSCRIBED("P"),
    TRACKING("t"),
    TRACKING_BROKEN("R"),
    TRACKING_BROADCAST("B"),
    CLOSE_AFTER_REPLY("c"),
    /** Has sent READONLY. */
    READONLY("r"),
    NO_EVICT("e"),
    NO_TOUCH("T"),
    /** Has sent ASKING. The engine clears it after the next command or transaction. */
    ASKING(""),
    REPLY_OFF(""),
    REPLY_SKIP("");

    private final String letter;

    ClientFlag(String letter) {
        this.letter = letter;
    }

    public String letter() {
        return letter;
    }

    @SuppressWarnings("EnumOrdinal") // The bit never leaves this process.
    int bit() {
        return 1 << ordinal();
    }
}
