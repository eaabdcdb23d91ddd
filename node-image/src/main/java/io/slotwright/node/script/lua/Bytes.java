package io.slotwright.node.script.lua;

import java.nio.ByteOrder;
import java.util.Arrays;
import org.luaj.vm2.LuaString;

/** Builds a Lua string within the size limit. */
public final class Bytes {
    /** Redis's limit for one value. */
    private static final int MAX_STRING_BYTES = 512 << 20;

    private final Machine machine;
    private byte[] bytes;
    private int length;

    public Bytes(Machine machine) {
        this(machine, 64);
    }

    public Bytes(Machine machine, long expectedBytes) {
        this.machine = machine;
        this.bytes = Values.backing(admit(machine, expectedBytes));
    }

    public int length() {
        return length;
    }

    public Bytes add(int oneByte) {
        reserve(1);
        bytes[length++] = (byte) oneByte;
        return this;
    }

    public Bytes add(LuaString string) {
        return add(string, 0, string.m_length);
    }

    public Bytes add(LuaString string, int from, int to) {
        reserve(to - from);
        string.copyInto(from, bytes, length, to - from);
        length += to - from;
        return this;
    }

    public Bytes add(String text) {
        for (int i = 0; i < text.length(); i++) {
            add(text.charAt(i));
        }
        return this;
    }

    public Bytes repeat(int oneByte, int count) {
        for (int i = 0; i < count; i++) {
            add(oneByte);
        }
        return this;
    }

    /** Appends the low {@code size} bytes of the value. */
    public Bytes addInteger(long value, int size, ByteOrder order) {
        for (int i = 0; i < size; i++) {
            int position = order.equals(ByteOrder.LITTLE_ENDIAN) ? i : size - 1 - i;
            add(position < Long.BYTES ? (int) (value >>> (8 * position)) : 0);
        }
        return this;
    }

    /** The builder must not be used afterwards. */
    public LuaString build() {
        return LuaString.valueUsing(bytes, 0, length);
    }

    private void reserve(int more) {
        long needed = (long) length + more;
        if (needed > bytes.length) {
            long capacity = Math.max(needed, Math.min(2L * bytes.length, MAX_STRING_BYTES));
            bytes = Arrays.copyOf(bytes, admit(machine, capacity));
        }
    }

    private static int admit(Machine machine, long capacity) {
        if (capacity > MAX_STRING_BYTES) {
            throw machine.error("string length overflow");
        }
        machine.allocate(capacity);
        return (int) capacity;
    }
}
