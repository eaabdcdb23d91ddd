package io.slotwright.node.sentinel;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the shell must do: make {@code linesToSave} durable first, and only then perform the actions or answer a
 * command. A vote that was given but not saved could be given twice after a crash.
 *
 * @param linesToSave every {@code sentinel} line of sentinel.conf without that word, or null if none has changed
 */
public record SentinelEffects(@Nullable List<List<String>> linesToSave, List<Action> actions) {
    /** One thing to do. */
    public sealed interface Action {}

    /** Connect, then report {@link SentinelCore#connected} or {@link SentinelCore#closed}. */
    public record Dial(Connection connection, Address address) implements Action {}

    public record Send(Connection connection, List<String> command) implements Action {}

    public record Close(Connection connection) implements Action {}

    /** To be logged, and published on the channel named {@code type}. */
    public record Event(String type, String text, boolean important) implements Action {}

    /** A script's path and arguments. */
    public record RunScript(List<String> command, long maxRuntimeMs, long retryDelayMs) implements Action {}

    /** SENTINEL SIMULATE-FAILURE asked for the process to die here. */
    public record Crash() implements Action {}
}
