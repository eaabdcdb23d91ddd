package io.slotwright.node.engine;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * How the server is asked to stop.
 *
 * @param now do not wait for followers
 * @param force stop even if saving fails
 */
public record StopRequest(Save save, boolean now, boolean force) {
    /** What a plain SHUTDOWN asks for. */
    public static final StopRequest DEFAULT = new StopRequest(Save.IF_CONFIGURED, false, false);

    /** From SHUTDOWN's arguments in upper case, or null if they make no sense. */
    public static @Nullable StopRequest of(Set<String> words) {
        if (!Set.of("SAVE", "NOSAVE", "NOW", "FORCE").containsAll(words)
                || words.containsAll(Set.of("SAVE", "NOSAVE"))) {
            return null;
        }
        Save unlessAsked = words.contains("NOSAVE") ? Save.NEVER : Save.IF_CONFIGURED;
        return new StopRequest(
                words.contains("SAVE") ? Save.ALWAYS : unlessAsked, words.contains("NOW"), words.contains("FORCE"));
    }

    /** Whether a snapshot is written first. */
    public enum Save {
        IF_CONFIGURED,
        ALWAYS,
        NEVER
    }
}
