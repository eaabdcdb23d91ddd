package io.slotwright.node.engine;

import io.slotwright.node.config.Config;
import io.slotwright.node.config.Setting;
import io.slotwright.node.resp.Args;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** The latest commands that ran for longer than slowlog-log-slower-than. */
public final class SlowLog {
    /** One command, with its words cut short. */
    public record Item(long id, long unixSeconds, long micros, List<String> words, String address, String clientName) {}

    private static final int MAX_WORDS = 32;
    private static final int MAX_WORD_BYTES = 128;
    /** Below this threshold even FAST commands are all timed. */
    private static final long FINE_THRESHOLD_MICROS = 1000;

    private final Deque<Item> items = new ArrayDeque<>();
    private final Setting<Long> maxLength;
    private volatile long thresholdMicros;
    private long nextId;

    SlowLog(Config config) {
        maxLength = config.number("slowlog-max-len", 128, 0, Long.MAX_VALUE);
        config.number("slowlog-log-slower-than", 10_000, -1, Long.MAX_VALUE)
                .follow(micros -> thresholdMicros = micros < 0 ? Long.MAX_VALUE : micros);
    }

    boolean wantsEverything() {
        return thresholdMicros < FINE_THRESHOLD_MICROS;
    }

    void offer(Call call, long micros) {
        if (micros < thresholdMicros || call.command().has(Flag.SKIP_SLOWLOG)) {
            return;
        }
        Client client = call.client();
        String address = client.hasConnection()
                ? ClientDescription.address(client.connection().remoteAddress())
                : "";
        List<String> words = shorten(Redaction.apply(call));
        synchronized (this) {
            items.addFirst(new Item(nextId++, call.nowMs() / 1000, micros, words, address, client.name()));
            while (items.size() > maxLength.get()) {
                items.removeLast();
            }
        }
    }

    private static List<String> shorten(Args args) {
        List<String> words = new ArrayList<>();
        int shown = args.count() > MAX_WORDS ? MAX_WORDS - 1 : args.count();
        for (int i = 0; i < shown; i++) {
            int more = args.get(i).length() - MAX_WORD_BYTES;
            words.add(args.get(i).text(MAX_WORD_BYTES) + (more > 0 ? "... (" + more + " more bytes)" : ""));
        }
        if (shown < args.count()) {
            words.add("... (" + (args.count() - shown) + " more arguments)");
        }
        return words;
    }

    /** The newest first. */
    public synchronized List<Item> items() {
        return List.copyOf(items);
    }

    public synchronized void reset() {
        items.clear();
    }
}
