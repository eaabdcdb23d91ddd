package io.slotwright.node.acl;

import io.slotwright.node.config.Setting;
import io.slotwright.node.engine.AccessControl;
import io.slotwright.node.engine.Client;
import io.slotwright.node.engine.ClientDescription;
import io.slotwright.node.engine.Engine;
import io.slotwright.node.engine.Info;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The latest refusals, for ACL LOG, and their totals, for INFO. */
public final class DenialLog {
    /** Of a user's name, a key or a channel. */
    static final int MAX_TEXT_BYTES = 1024;

    private static final long GROUPING_MS = 60_000;
    private static final int GROUPING_DEPTH = 10;

    /** What makes refusals count as the same. */
    public record Subject(Denial denial, AccessControl.Context context, String user) {}

    /** Refusals of one subject in close succession. */
    public record Entry(long id, Subject subject, long count, String client, long createdMs, long updatedMs) {}

    private final Setting<Long> maxLength;
    /** Newest first. */
    private final Deque<Entry> entries = new ArrayDeque<>();

    private final Map<Denial.Reason, Long> totals = new EnumMap<>(Denial.Reason.class);
    private long nextId;

    DenialLog(Engine engine) {
        maxLength =
                engine.config().number("acllog-max-len", 128, 0, Long.MAX_VALUE).onChange(unused -> trim());
        engine.stats().onReset(this::resetTotals);
        engine.info().add("Stats", this::report);
    }

    synchronized void add(Client client, Subject subject) {
        totals.merge(subject.denial.reason(), 1L, Long::sum);
        long nowMs = System.currentTimeMillis();
        Entry first = entries.stream()
                .limit(GROUPING_DEPTH)
                .filter(entry -> entry.subject.equals(subject) && nowMs - entry.updatedMs <= GROUPING_MS)
                .findFirst()
                .orElseGet(() -> new Entry(nextId++, subject, 0, "", nowMs, nowMs));
        if (first.count > 0) {
            entries.remove(first);
        }
        entries.addFirst(
                new Entry(first.id, subject, first.count + 1, ClientDescription.of(client), first.createdMs, nowMs));
        trim();
    }

    private synchronized void trim() {
        while (entries.size() > maxLength.get()) {
            entries.removeLast();
        }
    }

    public synchronized List<Entry> latest(long count) {
        return entries.stream().limit(Math.max(0, count)).toList();
    }

    public synchronized void clear() {
        entries.clear();
    }

    private synchronized void resetTotals() {
        totals.clear();
    }

    private synchronized void report(Info.Fields fields) {
        for (Denial.Reason reason : Denial.Reason.values()) {
            fields.put("acl_access_denied_" + reason.counterName, totals.getOrDefault(reason, 0L));
        }
    }
}
