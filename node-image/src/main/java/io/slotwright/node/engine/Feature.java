package io.slotwright.node.engine;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * A part of the server with a life of its own. Its constructor declares options, commands and hooks, and starts nothing.
 * Then come, for all features in turn: open, load, start, ticks, and in reverse order prepareStop and stop.
 */
public interface Feature {
    /** Before any client can connect: read small files, bind ports. A ConfigException or IOException stops the start. */
    default void open() throws IOException {}

    /** While clients are told LOADING. */
    default void load() throws IOException {}

    /** The data is loaded, and clients are about to be served. */
    default void start() throws IOException {}

    /** Ten times a second on one shared thread. It must not block, not even on a lock of the store. */
    default void tick(long nowMs) {}

    /** Why this node should get no traffic yet, or null. Any thread; no locks. */
    default @Nullable String notReadyReason() {
        return null;
    }

    /** May block: hand over, let followers catch up, save. A CommandException calls the shutdown off. */
    default void prepareStop(StopRequest request) {}

    /** A shutdown that was prepared is called off. */
    default void cancelStop() {}

    /** Ends its threads and closes its files. Also called after a start that failed half way. */
    default void stop() {}
}
