package io.slotwright.node.rdb;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import io.slotwright.node.store.LooseCell;
import io.slotwright.node.store.ValueType;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The payloads of DUMP and RESTORE: a type, a value, the RDB version and a checksum. */
public final class Dumps {
    static final int FOOTER_BYTES = Short.BYTES + Long.BYTES;
    private static final ThreadLocal<Lzf> COMPRESSOR = ThreadLocal.withInitial(Lzf::new);

    private Dumps() {}

    /** Appends the payload of a value to the sink. */
    public static void write(Cell value, boolean compress, ByteSink sink) {
        int start = sink.length();
        RdbOutput output = new RdbOutput(sink, () -> {});
        output.compressWith(compress ? COMPRESSOR.get() : null);
        int type = writeValue(value, output, new ValueWriter(output));
        seal(sink, start, type == Format.HASH_EXPIRING ? Format.FIELD_EXPIRY_VERSION : Format.VERSION);
    }

    /** Writes the type and the value, and returns the type. */
    static int writeValue(Cell value, RdbOutput output, ValueWriter values) {
        int type = values.typeOf(value);
        output.writeByte(type);
        values.write(type, value);
        Slice activity = ConsumerActivity.of(value);
        if (activity != null) {
            output.writeByte(Format.AUX);
            output.writeString(activity);
        }
        return type;
    }

    /** The payload of FUNCTION DUMP. */
    public static byte[] ofLibraries(List<Blob> sources) {
        ByteSink sink = new ByteSink(256);
        RdbOutput output = new RdbOutput(sink, () -> {});
        for (Blob source : sources) {
            output.writeByte(Format.FUNCTION);
            output.writeString(source.slice());
        }
        seal(sink, 0, Format.VERSION);
        return sink.toBytes();
    }

    static void seal(ByteSink sink, int start, int version) {
        sink.put(version);
        sink.put(0);
        long checksum = Crc64.update(0, sink.array(), start, sink.length() - start);
        LittleEndian.putLong(sink.reserve(Long.BYTES), sink.length(), checksum);
        sink.setLength(sink.length() + Long.BYTES);
    }

    /** Whether the version is one that we read and the checksum matches. */
    public static boolean isIntact(Slice payload) {
        int checked = payload.length() - Long.BYTES;
        return payload.length() >= FOOTER_BYTES
                && Format.isReadable(versionOf(payload))
                && Crc64.update(0, payload.array(), payload.offset(), checked)
                        == LittleEndian.getLong(payload.array(), payload.offset() + checked);
    }

    static int versionOf(Slice payload) {
        return LittleEndian.getShort(payload.array(), payload.offset() + payload.length() - FOOTER_BYTES) & 0xFFFF;
    }

    /** The value in a payload that {@link #isIntact}. A checksum proves no good will, so all else is checked too. */
    public static Cell read(Slice payload) throws IOException {
        int length = payload.length() - FOOTER_BYTES;
        RdbInput input = new RdbInput(payload.array(), payload.offset(), length);
        LooseCell cell = new LooseCell(ValueType.STRING);
        RdbException.require(
                new ValueReader(input, cell).read(input.readByte(), versionOf(payload)), "the collection is empty");
        if (input.offset() < length && input.readByte() == Format.AUX) {
            ConsumerActivity.apply(input.readString(), cell);
        }
        return cell;
    }

    /** The sources in a payload of FUNCTION DUMP that {@link #isIntact}. */
    public static List<Blob> readLibraries(Slice payload) throws IOException {
        int length = payload.length() - FOOTER_BYTES;
        RdbInput input = new RdbInput(payload.array(), payload.offset(), length);
        List<Blob> sources = new ArrayList<>();
        while (input.offset() < length) {
            RdbException.require(input.readByte() == Format.FUNCTION, "given type is not a function");
            sources.add(input.readString().toBlob());
        }
        return sources;
    }
}
