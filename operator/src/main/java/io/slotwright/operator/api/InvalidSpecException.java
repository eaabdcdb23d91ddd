package io.slotwright.operator.api;

/** A spec that cannot be followed. The message names the field. */
public final class InvalidSpecException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public InvalidSpecException(String message) {
        super(message);
    }
}
