package io.slotwright.node.engine;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The keys that a client watches for its next transaction, each with whether it was there and unexpired at the time. */
final class Watched {
    final Map<DatabaseKey, Boolean> keys = new ConcurrentHashMap<>();
    volatile boolean broken;
}
