package io.slotwright.node.sentinel;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.function.Consumer;

/** One connection to a server or to another sentinel. The core creates it, and the shell maps it to a socket. */
public final class Connection {
    final Instance instance;
    final long createdAtMs;
    /** What to do with each reply still to come. */
    final Queue<Consumer<Reply>> pending = new ArrayDeque<>();

    boolean open;
    boolean closed;
    long activeAtMs;
    String localIp = "";

    Connection(Instance instance, long createdAtMs) {
        this.instance = instance;
        this.createdAtMs = createdAtMs;
        this.activeAtMs = createdAtMs;
    }
}
