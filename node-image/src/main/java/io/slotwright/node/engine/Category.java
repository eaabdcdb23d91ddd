package io.slotwright.node.engine;

import java.util.Locale;

/** ACL categories, in Redis's order. Read, write, admin, dangerous, pubsub, fast, slow and blocking follow from flags. */
public enum Category {
    KEYSPACE,
    READ,
    WRITE,
    SET,
    SORTEDSET,
    LIST,
    HASH,
    STRING,
    BITMAP,
    HYPERLOGLOG,
    GEO,
    STREAM,
    PUBSUB,
    ADMIN,
    FAST,
    SLOW,
    BLOCKING,
    DANGEROUS,
    CONNECTION,
    TRANSACTION,
    SCRIPTING;

    public String label() {
        return name().toLowerCase(Locale.ROOT);
    }
}
