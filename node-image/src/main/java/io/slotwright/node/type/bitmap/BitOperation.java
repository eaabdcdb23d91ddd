package io.slotwright.node.type.bitmap;

import io.slotwright.node.base.Slice;
import io.slotwright.node.store.Cell;
import java.util.Arrays;
import java.util.List;

/** The operations of BITOP. A shorter string counts as padded with zeros. */
public enum BitOperation {
    AND,
    OR,
    XOR,
    NOT;

    /** The result is a new cell, whose bytes start as zeros. */
    public void apply(List<Slice> sources, Cell result) {
        result.resize(sources.stream().mapToInt(Slice::length).max().orElse(0));
        byte[] bytes = result.array();
        sources.getFirst().copyTo(bytes, 0);
        for (Slice source : this == NOT ? sources : sources.subList(1, sources.size())) {
            fold(bytes, source.array(), source.offset(), source.length());
        }
    }

    /** One plain loop for each operation, which the compiler turns into vector instructions. */
    private void fold(byte[] result, byte[] source, int offset, int length) {
        switch (this) {
            case AND -> {
                for (int i = 0; i < length; i++) {
                    result[i] &= source[offset + i];
                }
                Arrays.fill(result, length, result.length, (byte) 0);
            }
            case OR -> {
                for (int i = 0; i < length; i++) {
                    result[i] |= source[offset + i];
                }
            }
            case XOR -> {
                for (int i = 0; i < length; i++) {
                    result[i] ^= source[offset + i];
                }
            }
            case NOT -> {
                for (int i = 0; i < length; i++) {
                    result[i] = (byte) ~source[offset + i];
                }
            }
        }
    }
}
