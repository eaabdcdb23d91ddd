package io.slotwright.node.command.key;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.store.Entry;
import org.jspecify.annotations.Nullable;

/** The four ways in which a command gives an expiry time. */
public enum Deadline {
    SECONDS_FROM_NOW("EX", 1000, true),
    MILLIS_FROM_NOW("PX", 1, true),
    UNIX_SECONDS("EXAT", 1000, false),
    UNIX_MILLIS("PXAT", 1, false);

    private static final Deadline[] ALL = values();

    private final String keyword;
    private final long unitMs;
    private final boolean relative;

    Deadline(String keyword, long unitMs, boolean relative) {
        this.keyword = keyword;
        this.unitMs = unitMs;
        this.relative = relative;
    }

    public static @Nullable Deadline named(Slice word) {
        for (Deadline deadline : ALL) {
            if (word.is(deadline.keyword)) {
                return deadline;
            }
        }
        return null;
    }

    /** The argument as milliseconds since the epoch, refusing zero and less. */
    public long parsePositive(Call call, int index) {
        if (call.args().longAt(index) <= 0) {
            throw invalid(call);
        }
        return parse(call, index);
    }

    /** The argument as milliseconds since the epoch. */
    public long parse(Call call, int index) {
        try {
            long timeMs =
                    Math.addExact(Math.multiplyExact(call.args().longAt(index), unitMs), relative ? call.nowMs() : 0);
            return Math.min(timeMs, Entry.NEVER - 1);
        } catch (ArithmeticException overflow) {
            throw invalid(call);
        }
    }

    /** The inverse of {@link #parse}, rounded to the nearest unit. */
    public long show(long expiresAtMs, long nowMs) {
        long millis = Math.max(0, expiresAtMs - (relative ? nowMs : 0));
        return millis / unitMs + (millis % unitMs * 2 >= unitMs ? 1 : 0);
    }

    private static CommandException invalid(Call call) {
        return CommandException.error("invalid expire time in '" + call.command() + "' command");
    }
}
