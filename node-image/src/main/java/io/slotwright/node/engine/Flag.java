package io.slotwright.node.engine;

/** What dispatch has to know about a command. COMMAND shows those that Redis shows. */
public enum Flag {
    WRITE(true),
    READONLY(true),
    DENYOOM(true),
    ADMIN(true),
    PUBSUB(true),
    NOSCRIPT(true),
    BLOCKING(true),
    /** Allowed while data is loading. */
    LOADING(true),
    /** Allowed on a follower that refuses to serve stale data. */
    STALE(true),
    SKIP_MONITOR(true),
    SKIP_SLOWLOG(true),
    /** Runs on an importing slot without ASKING. */
    ASKING(true),
    FAST(true),
    NO_AUTH(true),
    NO_MANDATORY_KEYS(true),
    NO_ASYNC_LOADING(true),
    NO_MULTI(true),
    ALLOW_BUSY(true),
    /** No write, yet it may have effects, so a write pause holds it. */
    MAY_REPLICATE(false),
    /** Takes every lock, as does a WRITE without keys. */
    ALL_KEYS(false),
    /** May touch keys that it does not name: any of its slot in a cluster, and any at all otherwise. */
    UNNAMED_KEYS(false),
    /** Runs at once inside MULTI. */
    NOT_QUEUED(false),
    /** Allowed for a RESP2 client that is subscribed. */
    WHILE_SUBSCRIBED(false),
    /** May block on I/O, so it runs on a worker thread, unless it is inside a transaction or script. */
    OFF_LOOP(false),
    /** Its arguments may hold a password: MONITOR and the slow log hide them. */
    SECRET_ARGUMENTS(false),
    /** Needs enable-debug-command. */
    PROTECTED(false);

    private final boolean shown;

    Flag(boolean shown) {
        this.shown = shown;
    }

    public boolean isShown() {
        return shown;
    }

    @SuppressWarnings("EnumOrdinal") // The bit never leaves this process.
    long bit() {
        return 1L << ordinal();
    }
}
