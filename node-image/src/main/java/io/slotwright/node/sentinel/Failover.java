package io.slotwright.node.sentinel;

import org.jspecify.annotations.Nullable;

/** One attempt by this sentinel to replace a primary. */
final class Failover {
    /** Named as SENTINEL MASTER shows them. */
    enum Step {
        WAIT_START,
        SELECT_SLAVE,
        WAIT_PROMOTION,
        RECONF_SLAVES
    }

    /**
     * What SENTINEL FAILOVER asked for. Such a failover needs no votes.
     *
     * @param coordinated have the primary pause and hand over, so that no write is lost
     */
    record Request(boolean coordinated, @Nullable Instance target) {}

    final long epoch;
    final @Nullable Request request;
    Step step = Step.WAIT_START;
    long stepSinceMs;

    @Nullable
    Instance promoted;

    Failover(long epoch, @Nullable Request request, long nowMs) {
        this.epoch = epoch;
        this.request = request;
        this.stepSinceMs = nowMs;
    }

    boolean isCoordinated() {
        return request != null && request.coordinated();
    }
}
