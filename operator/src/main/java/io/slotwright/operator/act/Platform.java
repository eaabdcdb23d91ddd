package io.slotwright.operator.act;

import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.observe.Inventory;
import io.slotwright.operator.plan.Step;

/** Where the members of one cluster run. A round calls it from one thread. */
public interface Platform {
    /** May come from a cache, until {@link #bypassCache} is called. */
    Inventory inventory();

    /** Makes later inventories exact, and tells whether the last one may not have been. */
    boolean bypassCache();

    Connector connector();

    void take(Step.OnPlatform step);

    /** Called only when the status has changed. */
    void report(ClusterStatus status);

    /** Tells people of something that happened. */
    void announce(String reason, String message, boolean warning);
}
