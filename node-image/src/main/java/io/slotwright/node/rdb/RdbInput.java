package io.slotwright.node.rdb;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/**
 * Reads the primitives of the format from a stream or an array, and keeps the checksum. Memory grows only with bytes
 * that have really arrived, never with a length that the input claims.
 */
public final class RdbInput {
    static final int MAX_STRING_BYTES = 1 << 30;
    private static final int BUFFER_BYTES = 128 * 1024;
    private static final int TEXT_SCORE_NAN = 253;
    private static final int TEXT_SCORE_INFINITY = 254;
    private static final int TEXT_SCORE_NEGATIVE_INFINITY = 255;

    private final InputStream source;
    private final byte[] buffer;
    private final boolean refillable;
    private final ByteSink packedRoom = new ByteSink(0);
    private final Slice packed = new Slice();
    private int at;
    private int end;
    private int checksummedTo;
    private long bufferOffset;
    private long checksum;

    /** May read ahead of what it returns; see {@link #rest()}. */
    public RdbInput(InputStream source) {
        this.source = source;
        buffer = new byte[BUFFER_BYTES];
        refillable = true;
    }

    RdbInput(byte[] bytes, int offset, int length) {
        source = InputStream.nullInputStream();
        buffer = bytes;
        refillable = false;
        at = offset;
        checksummedTo = offset;
        end = offset + length;
        bufferOffset = -offset;
    }

    /** How many bytes have been taken. */
    public long offset() {
        return bufferOffset + at;
    }

    /** The stream from the first byte not yet taken. This object is of no further use. */
    public InputStream rest() {
        return new java.io.SequenceInputStream(new ByteArrayInputStream(buffer, at, end - at), source);
    }

    /** The checksum of all that has been taken. */
    long checksum() {
        checksum = Crc64.update(checksum, buffer, checksummedTo, at - checksummedTo);
        checksummedTo = at;
        return checksum;
    }

    private void need(int bytes) throws IOException {
        if (end - at < bytes) {
            refill(bytes);
        }
    }

    private void refill(int bytes) throws IOException {
        RdbException.require(refillable, "the data ends too early");
        checksum();
        System.arraycopy(buffer, at, buffer, 0, end - at);
        bufferOffset += at;
        end -= at;
        at = 0;
        checksummedTo = 0;
        while (end < bytes) {
            int count = source.read(buffer, end, buffer.length - end);
            RdbException.require(count >= 0, "the data ends too early");
            end += count;
        }
    }

    int readByte() throws IOException {
        need(1);
        return buffer[at++] & 0xFF;
    }

    int readInt() throws IOException {
        need(Integer.BYTES);
        at += Integer.BYTES;
        return LittleEndian.getInt(buffer, at - Integer.BYTES);
    }

    long readLong() throws IOException {
        need(Long.BYTES);
        at += Long.BYTES;
        return LittleEndian.getLong(buffer, at - Long.BYTES);
    }

    long readBigEndianLong() throws IOException {
        return Long.reverseBytes(readLong());
    }

    /** An unsigned number of up to 64 bits. */
    long readLength() throws IOException {
        return lengthFrom(readByte());
    }

    /** A number of things that follow. */
    int readCount() throws IOException {
        long count = readLength();
        RdbException.require(count >= 0 && count <= Integer.MAX_VALUE, "a count is out of range");
        return (int) count;
    }

    private long lengthFrom(int first) throws IOException {
        if (first < Format.LENGTH_14_BITS) {
            return first;
        }
        if (first < Format.LENGTH_32_BITS) {
            return ((long) first - Format.LENGTH_14_BITS) << 8 | readByte();
        }
        return switch (first) {
            case Format.LENGTH_32_BITS -> Integer.toUnsignedLong(Integer.reverseBytes(readInt()));
            case Format.LENGTH_64_BITS -> readBigEndianLong();
            default -> throw new RdbException("unknown length encoding " + first);
        };
    }

    /** A score as versions before 8 hold it. */
    double readTextScore() throws IOException {
        int length = readByte();
        return switch (length) {
            case TEXT_SCORE_NAN -> Double.NaN;
            case TEXT_SCORE_INFINITY -> Double.POSITIVE_INFINITY;
            case TEXT_SCORE_NEGATIVE_INFINITY -> Double.NEGATIVE_INFINITY;
            default -> Doubles.parseOrNaN(readBytes(length, packedRoom, packed));
        };
    }

    /** A string in an array of its own. */
    Slice readString() throws IOException {
        return readString(new ByteSink(0), new Slice());
    }

    /** Replaces the contents of {@code room} with the next string, and points the view at them. */
    Slice readString(ByteSink room, Slice view) throws IOException {
        int first = readByte();
        return switch (first) {
            case Format.STRING_INT8 -> digits((byte) readByte(), room, view);
            case Format.STRING_INT16 -> digits((short) (readByte() | readByte() << 8), room, view);
            case Format.STRING_INT32 -> digits(readInt(), room, view);
            case Format.STRING_LZF -> readCompressed(room, view);
            default -> readBytes(stringLength(lengthFrom(first)), room, view);
        };
    }

    private static int stringLength(long length) throws RdbException {
        if (length < 0 || length > MAX_STRING_BYTES) {
            throw new RdbException("a string of " + Long.toUnsignedString(length) + " bytes is over the limit of 1 GB");
        }
        return (int) length;
    }

    private static Slice digits(int value, ByteSink room, Slice view) {
        room.setLength(0);
        byte[] array = room.reserve(Longs.MAX_DIGITS);
        return view.wrap(array, 0, Longs.write(value, array, 0));
    }

    private Slice readCompressed(ByteSink room, Slice view) throws IOException {
        int packedLength = stringLength(readLength());
        int length = stringLength(readLength());
        RdbException.require(
                length > 0 && length <= (long) packedLength * Lzf.MAX_EXPANSION,
                "an LZF-compressed string claims an impossible length");
        readBytes(packedLength, packedRoom, packed);
        room.setLength(0);
        byte[] array = room.reserve(length);
        Lzf.expand(packed, array, length);
        packedRoom.reset(BUFFER_BYTES);
        return view.wrap(array, 0, length);
    }

    Slice readBytes(int length, ByteSink room, Slice view) throws IOException {
        room.setLength(0);
        while (room.length() < length) {
            need(1);
            int count = Math.min(end - at, length - room.length());
            room.put(buffer, at, count);
            at += count;
        }
        return view.wrap(room.array(), 0, length);
    }
}
