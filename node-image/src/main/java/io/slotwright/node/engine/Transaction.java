package io.slotwright.node.engine;

import io.slotwright.node.resp.Args;
import java.util.ArrayList;
import java.util.List;

/** The commands that a client has queued since MULTI. */
public final class Transaction {
    record Queued(Command command, Args args) {}

    private static final int BYTES_PER_WORD = 64;

    final List<Queued> commands = new ArrayList<>();
    /** A command was refused while queueing, so EXEC will be too. */
    boolean spoiled;

    private long bytes;

    void add(Command command, Args args) {
        commands.add(new Queued(command, args.copy()));
        bytes += args.totalBytes() + (long) args.count() * BYTES_PER_WORD;
    }

    public int size() {
        return commands.size();
    }

    public long bytes() {
        return bytes;
    }
}
