package io.slotwright.node.rdb;

import java.io.IOException;

/** RDB data that is damaged, or that holds something this server cannot. */
public final class RdbException extends IOException {
    private static final long serialVersionUID = 1;

    public RdbException(String message) {
        super(message);
    }

    static void require(boolean condition, String otherwise) throws RdbException {
        if (!condition) {
            throw new RdbException(otherwise);
        }
    }
}
