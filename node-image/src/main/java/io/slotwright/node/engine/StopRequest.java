package io.slotwright.node.engine;

/**
 * How the server is asked to stop.
 *
 * @param now do not wait for followers
 * @param force stop even if saving fails
 */
public record StopRequest(Save save, boolean now, boolean force) {
    /** What SIGTERM and a plain SHUTDOWN ask for. */
    public static final StopRequest DEFAULT = new StopRequest(Save.IF_CONFIGURED, false, false);

    /** Whether a snapshot is written first. */
    public enum Save {
        IF_CONFIGURED,
        ALWAYS,
        NEVER
    }
}
