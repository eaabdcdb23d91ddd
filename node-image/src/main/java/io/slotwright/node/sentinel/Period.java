package io.slotwright.node.sentinel;

/** The protocol's periods, in milliseconds, under the names by which SENTINEL DEBUG changes them. */
enum Period {
    INFO_PERIOD(10_000),
    PING_PERIOD(1000),
    ASK_PERIOD(1000),
    PUBLISH_PERIOD(2000),
    DEFAULT_DOWN_AFTER(30_000),
    DEFAULT_FAILOVER_TIMEOUT(180_000),
    TILT_TRIGGER(2000),
    TILT_PERIOD(30_000),
    SLAVE_RECONF_TIMEOUT(10_000),
    MIN_LINK_RECONNECT_PERIOD(15_000),
    ELECTION_TIMEOUT(10_000),
    SCRIPT_MAX_RUNTIME(60_000),
    SCRIPT_RETRY_DELAY(30_000);

    final long defaultMs;

    Period(long defaultMs) {
        this.defaultMs = defaultMs;
    }

    String label() {
        return name().replace('_', '-');
    }
}
