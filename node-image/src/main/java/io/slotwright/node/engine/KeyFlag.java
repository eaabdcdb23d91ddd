package io.slotwright.node.engine;

import java.util.Locale;

/** What a command does with a key, as in Redis's key specs. ACLs ask for read on ACCESS, and write on the next three. */
public enum KeyFlag {
    RO,
    RW,
    OW,
    RM,
    ACCESS,
    UPDATE,
    INSERT,
    DELETE,
    /** Routed like a key but none: a sharded channel. */
    NOT_KEY,
    INCOMPLETE,
    VARIABLE_FLAGS;

    public String label() {
        return name().length() == 2 ? name() : name().toLowerCase(Locale.ROOT);
    }
}
