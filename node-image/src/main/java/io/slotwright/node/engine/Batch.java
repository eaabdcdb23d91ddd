package io.slotwright.node.engine;

import io.slotwright.node.resp.Args;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Requests that are parsed before any of them runs, so that their keys are loaded together. Reused. */
public final class Batch {
    public static final int CAPACITY = Integer.SIZE;

    private final Scout scout;
    private final Args[] requests = Stream.generate(Args::new).limit(CAPACITY).toArray(Args[]::new);
    private final @Nullable Command[] commands = new Command[CAPACITY];
    private final long[] ends = new long[CAPACITY];
    /** A bit for each request whose command and key come again in the next. */
    private int repeated;

    private int count;
    private int current;

    public Batch(Dispatcher dispatcher) {
        scout = dispatcher.scout;
    }

    public void clear() {
        repeated = 0;
        count = 0;
        current = -1;
    }

    public int count() {
        return count;
    }

    /** Where the next request is parsed to. */
    public Args spare() {
        return requests[count];
    }

    /** Takes in the spare request, and notes where it ends in the input. */
    public void add(long end) {
        int at = count++;
        Args request = requests[at];
        Command earlier = at == 0 ? null : commands[at - 1];
        boolean sameCommand = earlier != null && hasSameName(earlier, requests[at - 1], request);
        Command command = sameCommand ? earlier : request.count() == 0 ? null : scout.commandOf(request);
        // Skipping a store of the same command skips the collector's write barrier too.
        if (commands[at] != command) {
            commands[at] = command;
        }
        ends[at] = end;
        if (command == null || !command.accepts(request.count())) {
            return;
        }
        if (sameCommand && command.repeats(requests[at - 1], request)) {
            repeated |= 1 << (at - 1);
            if (!command.namesMember()) {
                return;
            }
            request.get(command.soleKey()).takeHashesOf(requests[at - 1].get(command.soleKey()));
        }
        scout.noteKeys(command, request);
    }

    /** Comparing the names is quicker than a lookup. */
    private static boolean hasSameName(Command command, Args earlier, Args later) {
        return command.isWholeName() && later.count() > 0 && earlier.get(0).contentEquals(later.get(0));
    }

    /** Moves to the next request, which at first is the first. Returns false if there is none. */
    public boolean advance() {
        return ++current < count;
    }

    public boolean hasNext() {
        return current + 1 < count;
    }

    /** Whether the next request has the command and the key of this one. */
    boolean isRepeated() {
        return (repeated >>> current & 1) != 0;
    }

    public Args request() {
        return requests[current];
    }

    /** Null if the request is blank or its command is unknown. */
    public @Nullable Command command() {
        return commands[current];
    }

    public long end() {
        return ends[current];
    }

    /** Lets go of the input that the requests viewed. */
    public void release() {
        for (Args request : requests) {
            request.release();
        }
    }
}
