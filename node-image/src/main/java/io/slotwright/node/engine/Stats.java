package io.slotwright.node.engine;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's share of the statistics. It writes them plainly; {@link Statistics} adds the shares up. */
public final class Stats {
    /** Each command's first calls are all timed, so that one seldom used still has a figure. */
    private static final int ALWAYS_TIMED_CALLS = 64;

    private static final int COUNTERS = Counter.values().length;

    /** Never reset: save rules compare it with its value at the last save. */
    long changes;

    private final Statistics whole;
    private long[] counters = new long[COUNTERS];
    private @Nullable CommandStats[] commands = new CommandStats[0];

    Stats(Statistics whole) {
        this.whole = whole;
    }

    public void add(Counter counter, long amount) {
        counters[counter.index()] += amount;
    }

    long get(Counter counter) {
        return counters[counter.index()];
    }

    boolean isRare(Command command) {
        return of(command).calls < ALWAYS_TIMED_CALLS;
    }

    void called(Command command) {
        of(command).calls++;
        add(Counter.TOTAL_COMMANDS_PROCESSED, 1);
    }

    void timed(Command command, long nanos) {
        of(command).addTime(nanos);
    }

    void failed(Command command, String error) {
        of(command).failed++;
        countError(error);
    }

    void failedAgain(Command command) {
        of(command).failed++;
    }

    void rejected(@Nullable Command command, String error) {
        if (command != null) {
            of(command).rejected++;
        }
        countError(error);
    }

    private void countError(String error) {
        add(Counter.TOTAL_ERROR_REPLIES, 1);
        whole.countError(error);
    }

    @Nullable
    CommandStats existing(Command command) {
        @Nullable CommandStats[] all = commands;
        return command.id < all.length ? all[command.id] : null;
    }

    private CommandStats of(Command command) {
        CommandStats known = existing(command);
        if (known != null) {
            return known;
        }
        @Nullable CommandStats[] all = commands;
        all = Arrays.copyOf(all, Math.max(all.length, command.id + 1));
        CommandStats fresh = new CommandStats();
        all[command.id] = fresh;
        commands = all;
        return fresh;
    }

    /** From another thread. A count made at the same instant may land on either side. */
    void reset() {
        counters = new long[COUNTERS];
        commands = new CommandStats[0];
    }
}
