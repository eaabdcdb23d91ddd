package io.slotwright.operator.transfer;

import java.util.Optional;

/**
 * How a transfer ended. A Job's pod leaves it as its termination message.
 *
 * @param bytes the size of a backup's files
 */
public record Outcome(Kind kind, String message, long bytes) {
    /** A bootstrap is skipped if the nodes hold data of their own. */
    public enum Kind {
        DONE,
        SKIPPED,
        FAILED
    }

    public static Outcome of(Kind kind, String message) {
        return new Outcome(kind, Json.shorten(message), 0);
    }

    public String toJson() {
        return Json.line(this);
    }

    public static Optional<Outcome> parse(String json) {
        return Json.parse(json, Outcome.class);
    }
}
