package io.slotwright.node.resp;

/** The bytes on a connection are not RESP, or break a limit. Nothing after them can be trusted. */
public final class ProtocolException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public ProtocolException(String cause) {
        super("Protocol error: " + cause, null, false, false);
    }
}
