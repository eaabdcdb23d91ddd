package io.slotwright.node.cluster;

/** A bus packet that breaks the format. The message says how. */
public final class MalformedPacketException extends Exception {
    private static final long serialVersionUID = 1L;

    MalformedPacketException(String message) {
        super(message);
    }
}
