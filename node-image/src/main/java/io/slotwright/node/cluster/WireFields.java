package io.slotwright.node.cluster;

import io.slotwright.node.base.HashSlot;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Reads and writes the field types that bus packets are made of. */
final class WireFields {
    static final int IP_BYTES = 46;

    private WireFields() {}

    static int unsignedShort(ByteBuffer in) {
        return Short.toUnsignedInt(in.getShort());
    }

    static long epoch(ByteBuffer in) throws MalformedPacketException {
        long epoch = in.getLong();
        // Leaves room to count on: an epoch at the limit would wrap at the next election.
        if (epoch < 0 || epoch > Long.MAX_VALUE / 2) {
            throw new MalformedPacketException("an epoch is out of range");
        }
        return epoch;
    }

    static void skip(ByteBuffer buffer, int bytes) {
        if (bytes > buffer.remaining()) {
            throw new BufferUnderflowException();
        }
        buffer.position(buffer.position() + bytes);
    }

    static byte[] bytes(ByteBuffer in, int length) {
        if (length < 0 || length > in.remaining()) {
            throw new BufferUnderflowException();
        }
        byte[] bytes = new byte[length];
        in.get(bytes);
        return bytes;
    }

    /** Reads a field of {@code width} bytes that holds text up to the first NUL. */
    static String text(ByteBuffer in, int width) throws MalformedPacketException {
        byte[] bytes = bytes(in, width);
        int length = 0;
        while (length < width && bytes[length] != 0) {
            length++;
        }
        String text = new String(bytes, 0, length, StandardCharsets.ISO_8859_1);
        if (!NodeNames.isPlain(text)) {
            throw new MalformedPacketException("a name or address is too long or holds a forbidden character");
        }
        return text;
    }

    static void putText(ByteBuffer out, String text, int width) {
        byte[] bytes = text.getBytes(StandardCharsets.ISO_8859_1);
        out.put(Arrays.copyOf(bytes, width));
    }

    static NodeId id(ByteBuffer in) throws MalformedPacketException {
        NodeId id = optionalId(in);
        if (id == null) {
            throw new MalformedPacketException("a node id is missing");
        }
        return id;
    }

    static @Nullable NodeId optionalId(ByteBuffer in) throws MalformedPacketException {
        String text = text(in, NodeId.LENGTH);
        if (text.isEmpty()) {
            return null;
        }
        if (!NodeId.isValid(text)) {
            throw new MalformedPacketException("a node id is not 40 letters and digits");
        }
        return new NodeId(text);
    }

    static void putId(ByteBuffer out, @Nullable NodeId id) {
        putText(out, id == null ? "" : id.text(), NodeId.LENGTH);
    }

    static SlotSet slots(ByteBuffer in) {
        return SlotSet.of(BitSet.valueOf(bytes(in, SlotSet.BITMAP_BYTES)));
    }

    static void putSlots(ByteBuffer out, SlotSet slots) {
        out.put(Arrays.copyOf(slots.toBitSet().toByteArray(), SlotSet.BITMAP_BYTES));
    }

    static int slot(ByteBuffer in) throws MalformedPacketException {
        int slot = unsignedShort(in);
        if (slot >= HashSlot.COUNT) {
            throw new MalformedPacketException("slot " + slot + " is out of range");
        }
        return slot;
    }
}
