package io.slotwright.node.rdb;

import io.slotwright.node.base.ByteSink;
import io.slotwright.node.base.LittleEndian;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;

/** Builds one {@link Listpack} after another in a reused buffer. */
final class ListpackBuilder {
    private static final int KEPT_BYTES = 16 * 1024;

    private final ByteSink sink = new ByteSink(Listpack.HEADER_BYTES);
    private final Slice view = new Slice();
    private int count;

    void begin() {
        sink.reset(KEPT_BYTES);
        sink.setLength(Listpack.HEADER_BYTES);
        count = 0;
    }

    /** Redis finds a member only in the form that it would have chosen itself, so digits must become integers. */
    void add(Slice element) {
        if (Longs.isLong(element)) {
            add(Longs.parseOrMin(element));
            return;
        }
        int start = sink.length();
        int length = element.length();
        if (length < 1 << 6) {
            sink.put(Listpack.STRING_6_BITS | length);
        } else if (length < 1 << 12) {
            sink.put(Listpack.STRING_12_BITS | length >>> 8);
            sink.put(length);
        } else {
            putTagged(Listpack.STRING_32_BITS, length, Integer.BYTES);
        }
        sink.put(element);
        endElement(start);
    }

    void add(long value) {
        int start = sink.length();
        int bits = Long.SIZE + 1 - Long.numberOfLeadingZeros(value < 0 ? ~value : value);
        if (value >>> 7 == 0) {
            sink.put((int) value);
        } else if (bits <= 13) {
            sink.put(Listpack.INT_13_BITS | ((int) (value >> 8) & 0x1F));
            sink.put((int) value);
        } else if (bits <= Integer.SIZE) {
            int width = Math.ceilDiv(bits, Byte.SIZE);
            putTagged(Listpack.INT_16_BITS + width - Short.BYTES, value, width);
        } else {
            putTagged(Listpack.INT_64_BITS, value, Long.BYTES);
        }
        endElement(start);
    }

    private void putTagged(int tag, long value, int width) {
        sink.put(tag);
        for (int index = 0; index < width; index++) {
            sink.put((int) (value >> (index * Byte.SIZE)));
        }
    }

    private void endElement(int start) {
        int size = sink.length() - start;
        int width = Listpack.trailerBytes(size);
        for (int group = width - 1; group >= 0; group--) {
            sink.put(((size >>> (7 * group)) & 0x7F) | (group == width - 1 ? 0 : 0x80));
        }
        count++;
    }

    /** Good until the next {@link #begin}. */
    Slice finish() {
        sink.put(0xFF);
        LittleEndian.putInt(sink.array(), 0, sink.length());
        LittleEndian.putShort(sink.array(), Integer.BYTES, Math.min(count, Listpack.UNKNOWN_COUNT));
        return view.wrap(sink.array(), 0, sink.length());
    }
}
