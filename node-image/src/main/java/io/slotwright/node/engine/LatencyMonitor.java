package io.slotwright.node.engine;

import io.slotwright.node.config.Config;
import io.slotwright.node.config.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;

/** For each kind of event, the recent seconds in which it took at least latency-monitor-threshold. */
public final class LatencyMonitor {
    /** The worst of one second. */
    public record Sample(long unixSeconds, long millis) {}

    /** The samples of one event, oldest first, and the worst ever seen. */
    public record Series(List<Sample> samples, long maxMillis) {}

    private static final int MAX_SAMPLES = 160;

    private final Map<String, Series> byEvent = new ConcurrentSkipListMap<>();
    private final Setting<Long> thresholdMs;

    LatencyMonitor(Config config) {
        thresholdMs = config.number("latency-monitor-threshold", 0, 0, Long.MAX_VALUE);
    }

    public boolean isEnabled() {
        return thresholdMs.get() > 0;
    }

    public void record(String event, long millis) {
        if (isEnabled() && millis >= thresholdMs.get()) {
            Sample sample = new Sample(System.currentTimeMillis() / 1000, millis);
            byEvent.merge(event, new Series(List.of(sample), millis), (old, unused) -> extend(old, sample));
        }
    }

    private static Series extend(Series series, Sample sample) {
        List<Sample> samples = new ArrayList<>(series.samples);
        long millis = sample.millis;
        if (samples.getLast().unixSeconds == sample.unixSeconds) {
            millis = Math.max(millis, samples.removeLast().millis);
        } else if (samples.size() == MAX_SAMPLES) {
            samples.removeFirst();
        }
        samples.add(new Sample(sample.unixSeconds, millis));
        return new Series(List.copyOf(samples), Math.max(series.maxMillis, millis));
    }

    /** Removing an event from the map resets it. */
    public Map<String, Series> events() {
        return byEvent;
    }
}
