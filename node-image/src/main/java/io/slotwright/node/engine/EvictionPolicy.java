package io.slotwright.node.engine;

import io.slotwright.node.store.AccessClock;
import io.slotwright.node.store.Entry;

/** The values of maxmemory-policy. */
public enum EvictionPolicy {
    VOLATILE_LRU,
    VOLATILE_LFU,
    VOLATILE_RANDOM,
    VOLATILE_TTL,
    ALLKEYS_LRU,
    ALLKEYS_LFU,
    ALLKEYS_RANDOM,
    NOEVICTION;

    boolean sparesPersistentKeys() {
        return this != ALLKEYS_LRU && this != ALLKEYS_LFU && this != ALLKEYS_RANDOM;
    }

    boolean countsFrequency() {
        return this == VOLATILE_LFU || this == ALLKEYS_LFU;
    }

    /** The key with the highest figure goes first. */
    long expendability(Entry entry, AccessClock clock, long nowMs) {
        return switch (this) {
            case VOLATILE_LRU, ALLKEYS_LRU -> clock.idleSeconds(entry, nowMs);
            case VOLATILE_LFU, ALLKEYS_LFU -> -clock.frequency(entry, nowMs);
            case VOLATILE_TTL -> -entry.expiresAtMs();
            case VOLATILE_RANDOM, ALLKEYS_RANDOM, NOEVICTION -> 0;
        };
    }
}
