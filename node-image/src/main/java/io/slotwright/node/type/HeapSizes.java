package io.slotwright.node.type;

/** Estimates of the heap that objects take. References are twice as wide in a heap above about 30 GB. */
public final class HeapSizes {
    private static final boolean COMPRESSED = System.getProperty("java.vm.compressedOopsMode") != null;

    public static final int REFERENCE_BYTES = COMPRESSED ? 4 : 8;
    public static final int SMALL_OBJECT_BYTES = COMPRESSED ? 32 : 48;
    public static final int TREE_ENTRY_BYTES = COMPRESSED ? 40 : 56;

    private static final int ARRAY_HEADER_BYTES = 16;

    private HeapSizes() {}

    public static long ofArray(long contentBytes) {
        return (ARRAY_HEADER_BYTES + contentBytes + 7) & -8L;
    }
}
