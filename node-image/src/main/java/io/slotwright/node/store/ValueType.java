package io.slotwright.node.store;

import java.util.Locale;

/** What a key holds. */
public enum ValueType {
    STRING(0),
    LIST(1),
    SET(2),
    ZSET(3),
    HASH(4),
    STREAM(5);

    private static final ValueType[] BY_CODE = values();

    final int code;
    private final String label = name().toLowerCase(Locale.ROOT);

    ValueType(int code) {
        this.code = code;
    }

    static ValueType ofCode(int code) {
        return BY_CODE[code];
    }

    /** The name that TYPE gives. */
    public String label() {
        return label;
    }
}
