package io.slotwright.node.command.transfer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Log;
import io.slotwright.node.base.Slice;
import io.slotwright.node.engine.Call;
import io.slotwright.node.engine.EventClass;
import io.slotwright.node.engine.Keys;
import io.slotwright.node.rdb.Dumps;
import io.slotwright.node.resp.Args;
import io.slotwright.node.resp.RespWriter;
import io.slotwright.node.store.AccessClock;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.Entry;
import java.io.IOException;

/** RESTORE: one key from a DUMP payload. */
final class Restore {
    private static final byte[] RESTORE = "RESTORE".getBytes(US_ASCII);
    private static final byte[] ABSTTL = "ABSTTL".getBytes(US_ASCII);
    private static final byte[] REPLACE = "REPLACE".getBytes(US_ASCII);
    private static final int NOT_GIVEN = -1;

    /** Reads a payload whose checksum is right. */
    @FunctionalInterface
    interface Decoder<T> {
        T read(Slice payload) throws IOException;
    }

    private boolean replace;
    private boolean absolute;
    private long idleSeconds = NOT_GIVEN;
    private long frequency = NOT_GIVEN;

    private Restore(Args args) {
        int at = 4;
        while (at < args.count()) {
            int word = at++;
            boolean takesAge = at < args.count();
            if (args.is(word, "REPLACE")) {
                replace = true;
            } else if (args.is(word, "ABSTTL")) {
                absolute = true;
            } else if (args.is(word, "IDLETIME") && takesAge && frequency == NOT_GIVEN) {
                idleSeconds = within(args.longAt(at++), Long.MAX_VALUE, "Invalid IDLETIME value, must be >= 0");
            } else if (args.is(word, "FREQ") && takesAge && idleSeconds == NOT_GIVEN) {
                frequency = within(args.longAt(at++), 255, "Invalid FREQ value, must be >= 0 and <= 255");
            } else {
                throw CommandException.syntax();
            }
        }
    }

    private static long within(long value, long max, String otherwise) {
        if (value < 0 || value > max) {
            throw CommandException.error(otherwise);
        }
        return value;
    }

    static void run(Call call) {
        new Restore(call.args()).apply(call);
    }

    private void apply(Call call) {
        Slice key = call.arg(1);
        Keys keys = call.keys();
        if (!replace && keys.write(key) != null) {
            throw new CommandException("BUSYKEY Target key name already exists.");
        }
        long ttl = within(call.args().longAt(2), Long.MAX_VALUE, "Invalid TTL value, must be >= 0");
        long expiresAtMs = expiry(absolute ? 0 : call.nowMs(), ttl);
        Cell value = decode(call.arg(3), Dumps::read);
        if (keys.hasPassed(expiresAtMs)) {
            if (keys.delete(key)) {
                call.replicateAs("DEL", key);
            }
        } else {
            setAge(call, keys.put(key, value, expiresAtMs));
            keys.changed(key, EventClass.GENERIC, "restore");
            replicate(call, key, call.arg(3), expiresAtMs);
        }
        call.reply().ok();
    }

    static long expiry(long from, long ttl) {
        return ttl == 0 ? Entry.NEVER : from + Math.min(ttl, Entry.NEVER - 1 - from);
    }

    static <T> T decode(Slice payload, Decoder<T> decoder) {
        if (!Dumps.isIntact(payload)) {
            throw CommandException.error("DUMP payload version or checksum are wrong");
        }
        try {
            return decoder.read(payload);
        } catch (IOException malformed) {
            Log.verbose("RESTORE refused a payload: " + malformed.getMessage());
            throw CommandException.error("Bad data format");
        }
    }

    private void setAge(Call call, Entry entry) {
        AccessClock clock = call.engine().accessClock();
        if (clock.countsFrequency() && frequency != NOT_GIVEN) {
            clock.setFrequency(entry, (int) frequency, call.nowMs());
        } else if (!clock.countsFrequency() && idleSeconds != NOT_GIVEN) {
            clock.setIdleSeconds(entry, idleSeconds, call.nowMs());
        }
    }

    static void replicate(Call call, Slice key, Slice payload, long expiresAtMs) {
        RespWriter effect = call.beginEffect();
        if (effect != null) {
            effect.array(6);
            effect.bulk(RESTORE);
            effect.bulk(key);
            effect.bulk(expiresAtMs == Entry.NEVER ? 0 : expiresAtMs);
            effect.bulk(payload);
            effect.bulk(ABSTTL);
            effect.bulk(REPLACE);
        }
    }
}
