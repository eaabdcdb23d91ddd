package io.slotwright.node.engine;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToLongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The server's statistics, summed over its threads when someone asks. */
public final class Statistics {
    /** Scripts can invent error codes, so only this many are told apart. */
    private static final int MAX_ERROR_CODES = 128;

    private static final Pattern ERROR_CODE = Pattern.compile("^\\w{1,32}(?= )");

    private final List<Stats> shares = new CopyOnWriteArrayList<>();
    private final Stats common = newShare();
    private final Map<String, LongAdder> errors = new ConcurrentHashMap<>();
    private final List<Runnable> resetActions = new CopyOnWriteArrayList<>();

    Stats newShare() {
        Stats share = new Stats(this);
        shares.add(share);
        return share;
    }

    /** For threads that have no share of their own. */
    public synchronized void add(Counter counter, long amount) {
        common.add(counter, amount);
    }

    public long total(Counter counter) {
        return sum(share -> share.get(counter));
    }

    /** How many changes the data has seen since the start. */
    public long changes() {
        return sum(share -> share.changes);
    }

    /** No stream: ticks call this too seldom for it to be optimized, and clients wait while a tick has their core. */
    private long sum(ToLongFunction<Stats> measure) {
        long total = 0;
        for (Stats share : shares) {
            total += measure.applyAsLong(share);
        }
        return total;
    }

    public CommandStats of(Command command) {
        CommandStats total = new CommandStats();
        shares.stream()
                .map(share -> share.existing(command))
                .filter(Objects::nonNull)
                .forEach(total::add);
        return total;
    }

    public Map<String, Long> errorsByCode() {
        Map<String, Long> counts = new TreeMap<>();
        errors.forEach((code, count) -> counts.put(code, count.sum()));
        return counts;
    }

    void countError(String error) {
        Matcher match = ERROR_CODE.matcher(error);
        String code = match.find() ? match.group() : "ERR";
        if (errors.size() < MAX_ERROR_CODES || errors.containsKey(code)) {
            errors.computeIfAbsent(code, unused -> new LongAdder()).increment();
        }
    }

    /** For parts of the server that keep counts of their own. */
    public void onReset(Runnable action) {
        resetActions.add(action);
    }

    public void reset() {
        shares.forEach(Stats::reset);
        errors.clear();
        resetActions.forEach(Runnable::run);
    }
}
