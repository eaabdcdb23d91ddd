package io.slotwright.node.rdb;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Several keys on their way to another Slotwright server. Each is its value as in a DUMP, then {@link Format#END}, its
 * name, and the milliseconds that it has left or 0. The whole ends as a DUMP does, with a version and a checksum.
 */
public final class Parcel {
    /** The time left of a key that does not expire. */
    public static final long NO_EXPIRY = 0;

    /** One key, which owns its bytes. */
    public record Item(Slice key, Cell value, long millisLeft) {}

    private final ByteSink sink = new ByteSink(16 * 1024);
    private final RdbOutput output = new RdbOutput(sink, () -> {});
    private final ValueWriter values = new ValueWriter(output);

    public void add(Slice key, Cell value, long millisLeft) {
        Dumps.writeValue(value, output, values);
        output.writeByte(Format.END);
        output.writeString(key);
        output.writeLength(millisLeft);
    }

    public int bytes() {
        return sink.length();
    }

    /** Nothing may be added afterwards. */
    public Slice seal() {
        Dumps.seal(sink, 0, Format.FIELD_EXPIRY_VERSION);
        return new Slice().wrap(sink.array(), 0, sink.length());
    }

    /** The keys in a payload that {@link Dumps#isIntact}, of which there may be at most {@code maxKeys}. */
    public static List<Item> open(Slice payload, int maxKeys) throws IOException {
        int length = payload.length() - Dumps.FOOTER_BYTES;
        int version = Dumps.versionOf(payload);
        RdbInput input = new RdbInput(payload.array(), payload.offset(), length);
        LooseCell cell = new LooseCell(ValueType.STRING);
        ValueReader reader = new ValueReader(input, cell);
        List<Item> items = new ArrayList<>();
        while (input.offset() < length) {
            RdbException.require(items.size() < maxKeys, "there are too many keys");
            RdbException.require(reader.read(input.readByte(), version), "a collection is empty");
            int next = input.readByte();
            if (next == Format.AUX) {
                ConsumerActivity.apply(input.readString(), cell);
                next = input.readByte();
            }
            RdbException.require(next == Format.END, "a value is longer than it says");
            Slice key = input.readString();
            long millisLeft = input.readLength();
            RdbException.require(millisLeft >= 0, "an expiry is out of range");
            items.add(new Item(key, LooseCell.takenFrom(cell), millisLeft));
        }
        return items;
    }
}
