package io.slotwright.node.base;

/** Allocations whose size a client chooses. Running out there refuses one command instead of ending the process. */
public final class Heap {
    private Heap() {}

    public static byte[] allocate(int bytes) {
        try {
            return new byte[bytes];
        } catch (OutOfMemoryError e) {
            throw new CommandException("OOM not enough memory for " + bytes + " more bytes");
        }
    }

    /** A longer array that starts with the first {@code kept} bytes of this one. */
    public static byte[] grow(byte[] array, int kept, int bytes) {
        byte[] grown = allocate(bytes);
        System.arraycopy(array, 0, grown, 0, kept);
        return grown;
    }
}
