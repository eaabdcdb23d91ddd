package io.slotwright.node.effect;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.resp.RespWriter;
import java.util.Arrays;

/**
 * What one command, transaction or script changed, as RESP commands that repeat it exactly. One thread fills it and
 * hands it to the {@link EffectLog}, which must copy what it keeps.
 */
public final class Effects {
    /** The database of an effect that needs no SELECT, such as PUBLISH. */
    public static final int ANY_DATABASE = -1;

    public static final int TO_AOF = 1;
    public static final int TO_FOLLOWERS = 2;
    public static final int TO_ALL = TO_AOF | TO_FOLLOWERS;

    private static final int KEPT_BYTES = 16 * 1024;
    private static final int FIELDS = 3;

    private final ByteSink bytes = new ByteSink(256);
    private final RespWriter writer = new RespWriter(bytes, 2);
    /** For each effect: its start, database and targets. */
    private int[] fields = new int[4 * FIELDS];

    private int count;

    /** Starts an effect; the caller writes one array of bulk strings. */
    public RespWriter begin(int database, int targets) {
        if (fields.length == count * FIELDS) {
            fields = Arrays.copyOf(fields, fields.length * 2);
        }
        int at = count++ * FIELDS;
        fields[at] = bytes.length();
        fields[at + 1] = database;
        fields[at + 2] = targets;
        return writer;
    }

    /** More than one must be applied as a whole, so the log wraps them in MULTI and EXEC. */
    public int count() {
        return count;
    }

    public byte[] array() {
        return bytes.array();
    }

    public int start(int effect) {
        return fields[effect * FIELDS];
    }

    public int end(int effect) {
        return effect + 1 == count ? bytes.length() : start(effect + 1);
    }

    public int database(int effect) {
        return fields[effect * FIELDS + 1];
    }

    public boolean goesTo(int effect, int target) {
        return (fields[effect * FIELDS + 2] & target) != 0;
    }

    public void clear() {
        count = 0;
        bytes.reset(KEPT_BYTES);
        if (fields.length > KEPT_BYTES) {
            fields = new int[4 * FIELDS];
        }
    }
}
