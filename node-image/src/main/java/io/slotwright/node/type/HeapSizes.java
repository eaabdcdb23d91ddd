package io.slotwright.node.type;

/** Estimates of the heap that objects take, with compressed references. */
public final class HeapSizes {
    public static final int REFERENCE_BYTES = 4;
    public static final int SMALL_OBJECT_BYTES = 32;
    public static final int TREE_ENTRY_BYTES = 40;

    private static final int ARRAY_HEADER_BYTES = 16;

    private HeapSizes() {}

    public static long ofArray(long contentBytes) {
        return (ARRAY_HEADER_BYTES + contentBytes + 7) & -8L;
    }
}
