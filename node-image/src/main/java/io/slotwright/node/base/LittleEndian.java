package io.slotwright.node.base;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Reads and writes little-endian numbers at any offset of a byte array, with bounds checks. */
public final class LittleEndian {
    private static final VarHandle SHORTS =
            MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.LITTLE_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    // A handle resolves each kind of access at its first use. The AOT cache has callers compiled before that, and they
    // would keep a slow call in place of one instruction.
    static {
        byte[] word = new byte[Long.BYTES];
        putShort(word, 0, getShort(word, 0));
        putInt(word, 0, getInt(word, 0));
        putLong(word, 0, getLong(word, 0));
    }

    private LittleEndian() {}

    public static short getShort(byte[] array, int offset) {
        return (short) SHORTS.get(array, offset);
    }

    public static int getInt(byte[] array, int offset) {
        return (int) INTS.get(array, offset);
    }

    public static long getLong(byte[] array, int offset) {
        return (long) LONGS.get(array, offset);
    }

    public static void putShort(byte[] array, int offset, int value) {
        SHORTS.set(array, offset, (short) value);
    }

    public static void putInt(byte[] array, int offset, int value) {
        INTS.set(array, offset, value);
    }

    public static void putLong(byte[] array, int offset, long value) {
        LONGS.set(array, offset, value);
    }
}
