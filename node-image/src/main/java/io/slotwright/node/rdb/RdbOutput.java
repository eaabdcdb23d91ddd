package io.slotwright.node.rdb;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import org.jspecify.annotations.Nullable;

/** Appends the primitives of the format to a buffer. Not thread-safe. */
final class RdbOutput {
    /** Redis's threshold too: a shorter string seldom gains the bytes that the two lengths cost. */
    private static final int MAX_UNCOMPRESSED_BYTES = 20;

    private static final int MAX_INTEGER_DIGITS = 11;
    private static final int MAX_LZF_HEADER_BYTES = 11;
    private static final int MIN_LZF_GAIN_BYTES = 5;

    /** A longer string is copied in pieces, uncompressed, so that the buffer can be emptied in between. */
    private static final int PIECE_BYTES = 1024 * 1024;

    private final ByteSink sink;
    private final Runnable mayEmpty;
    private @Nullable Lzf lzf;

    /** {@code mayEmpty} runs often, at points where the owner may take the contents out of the buffer. */
    RdbOutput(ByteSink sink, Runnable mayEmpty) {
        this.sink = sink;
        this.mayEmpty = mayEmpty;
    }

    /** Null turns compression off. */
    void compressWith(@Nullable Lzf compressor) {
        lzf = compressor;
    }

    void writeByte(int value) {
        sink.put(value);
    }

    void writeLong(long value) {
        mayEmpty.run();
        putLong(value);
    }

    private void putLong(long value) {
        LittleEndian.putLong(sink.reserve(Long.BYTES), sink.length(), value);
        sink.setLength(sink.length() + Long.BYTES);
    }

    void writeBigEndianLong(long value) {
        writeLong(Long.reverseBytes(value));
    }

    private void writeLowBytes(long value, int count) {
        putLong(value);
        sink.setLength(sink.length() - Long.BYTES + count);
    }

    /** The value is unsigned. */
    void writeLength(long value) {
        if (value >>> 6 == 0) {
            sink.put((int) value);
        } else if (value >>> 14 == 0) {
            sink.put(Format.LENGTH_14_BITS | (int) (value >>> 8));
            sink.put((int) value);
        } else if (value >>> 32 == 0) {
            sink.put(Format.LENGTH_32_BITS);
            writeLowBytes(Integer.reverseBytes((int) value), Integer.BYTES);
        } else {
            sink.put(Format.LENGTH_64_BITS);
            writeBigEndianLong(value);
        }
    }

    void writeString(Slice value) {
        mayEmpty.run();
        int length = value.length();
        if (length > PIECE_BYTES) {
            writeInPieces(value);
            return;
        }
        if (length <= MAX_INTEGER_DIGITS && writeAsInteger(Longs.parseOrMin(value))) {
            return;
        }
        Lzf compressor = lzf;
        if (length > MAX_UNCOMPRESSED_BYTES && compressor != null && writeCompressed(value, compressor)) {
            return;
        }
        writeLength(length);
        sink.put(value);
    }

    void writeAux(String name, Slice value) {
        sink.put(Format.AUX);
        writeString(Slice.of(name));
        writeString(value);
    }

    private void writeInPieces(Slice value) {
        writeLength(value.length());
        for (int done = 0; done < value.length(); done += PIECE_BYTES) {
            sink.put(value.array(), value.offset() + done, Math.min(PIECE_BYTES, value.length() - done));
            mayEmpty.run();
        }
    }

    private boolean writeAsInteger(long value) {
        if (value != (int) value) {
            return false;
        }
        int widthLog = value == (byte) value ? 0 : value == (short) value ? 1 : 2;
        sink.put(Format.STRING_INT8 + widthLog);
        writeLowBytes(value, 1 << widthLog);
        return true;
    }

    private boolean writeCompressed(Slice value, Lzf compressor) {
        // The header holds the compressed length, so the bytes go behind room for it and are moved up afterwards.
        int parked = sink.length() + MAX_LZF_HEADER_BYTES + Long.BYTES;
        byte[] array = sink.reserve(MAX_LZF_HEADER_BYTES + Long.BYTES + Lzf.maxCompressedBytes(value.length()));
        int packedLength = compressor.compress(value, array, parked);
        if (packedLength > value.length() - MIN_LZF_GAIN_BYTES) {
            return false;
        }
        sink.put(Format.STRING_LZF);
        writeLength(packedLength);
        writeLength(value.length());
        sink.put(array, parked, packedLength);
        return true;
    }
}
