package io.slotwright.node.engine;

/** Totals that INFO shows under their names in lower case, and that CONFIG RESETSTAT clears. */
public enum Counter {
    TOTAL_CONNECTIONS_RECEIVED,
    TOTAL_COMMANDS_PROCESSED,
    TOTAL_NET_INPUT_BYTES,
    TOTAL_NET_OUTPUT_BYTES,
    REJECTED_CONNECTIONS,
    EXPIRED_KEYS,
    EVICTED_KEYS,
    EVICTED_CLIENTS,
    KEYSPACE_HITS,
    KEYSPACE_MISSES,
    TOTAL_ERROR_REPLIES,
    TOTAL_READS_PROCESSED,
    TOTAL_WRITES_PROCESSED,
    CLIENT_QUERY_BUFFER_LIMIT_DISCONNECTIONS,
    CLIENT_OUTPUT_BUFFER_LIMIT_DISCONNECTIONS;

    @SuppressWarnings("EnumOrdinal") // The index never leaves this process.
    int index() {
        return ordinal();
    }
}
