package io.slotwright.node.rdb;

import com.ning.compress.lzf.LZFException;
import com.ning.compress.lzf.impl.VanillaChunkDecoder;
import com.ning.compress.lzf.impl.VanillaChunkEncoder;
import io.slotwright.node.base.Slice;

/** Bare LZF, without the chunk headers of the library's own format. An instance compresses for one thread. */
final class Lzf extends VanillaChunkEncoder {
    /** Three bytes of input stand for at most 264 of output. */
    static final int MAX_EXPANSION = 88;

    private static final int WINDOW_BYTES = 8 * 1024;
    private static final VanillaChunkDecoder DECODER = new VanillaChunkDecoder();

    Lzf() {
        super(WINDOW_BYTES, false);
    }

    /** The most that {@link #compress} writes: a control byte for every 32 literals, and the ends. */
    static int maxCompressedBytes(int length) {
        return length + length / 32 + 8;
    }

    /** Takes at least 16 bytes, and returns the length of the output. */
    int compress(Slice plain, byte[] target, int targetOffset) {
        return tryCompress(plain.array(), plain.offset(), plain.offset() + plain.length(), target, targetOffset)
                - targetOffset;
    }

    /** Fills the start of the target with exactly {@code length} bytes. */
    static void expand(Slice packed, byte[] target, int length) throws RdbException {
        try {
            DECODER.decodeChunk(packed.array(), packed.offset(), packed.offset() + packed.length(), target, 0, length);
        } catch (LZFException | IndexOutOfBoundsException damaged) {
            throw new RdbException("an LZF-compressed string is damaged");
        }
    }
}
