package io.slotwright.node.effect;

import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;

/** The latest part of an endless run of bytes, in pieces that are reused once they are let go. Not thread-safe. */
final class Chunks {
    private static final int CHUNK_BITS = 16;
    private static final int CHUNK_BYTES = 1 << CHUNK_BITS;
    private static final int MAX_SPARE = 32;
    private static final byte[] NONE = {};

    private final Deque<byte[]> spare = new ArrayDeque<>();

    /** Chunk n is at n modulo the length, which is a power of two. Those from first to before next are held. */
    private byte[][] ring = {NONE};

    private long first = 1;
    private long next = 1;
    private long end = CHUNK_BYTES;
    private byte[] last = NONE;
    private boolean grown;

    long end() {
        return end;
    }

    void put(byte[] source, int offset, int length) {
        int done = 0;
        while (done < length) {
            int at = (int) end & (CHUNK_BYTES - 1);
            if (at == 0) {
                addChunk();
            }
            int count = Math.min(length - done, CHUNK_BYTES - at);
            System.arraycopy(source, offset + done, last, at, count);
            done += count;
            end += count;
        }
    }

    private void addChunk() {
        if (next - first == ring.length) {
            byte[][] larger = new byte[ring.length * 2][];
            Arrays.fill(larger, NONE);
            for (long chunk = first; chunk < next; chunk++) {
                larger[(int) chunk & (larger.length - 1)] = ring[indexOf(chunk)];
            }
            ring = larger;
        }
        last = spare.isEmpty() ? new byte[CHUNK_BYTES] : spare.pop();
        ring[indexOf(next++)] = last;
        grown = true;
    }

    /** Whether a chunk was added since the last call. */
    boolean takeGrown() {
        boolean was = grown;
        grown = false;
        return was;
    }

    void copy(long position, int length, ByteBuffer into) {
        int done = 0;
        while (done < length) {
            int at = (int) (position + done) & (CHUNK_BYTES - 1);
            int count = Math.min(length - done, CHUNK_BYTES - at);
            into.put(ring[indexOf((position + done) >>> CHUNK_BITS)], at, count);
            done += count;
        }
    }

    void releaseBefore(long position) {
        for (; first < Math.min(position, end) >>> CHUNK_BITS; first++) {
            if (spare.size() < MAX_SPARE) {
                spare.push(ring[indexOf(first)]);
            }
            ring[indexOf(first)] = NONE;
        }
    }

    private int indexOf(long chunk) {
        return (int) chunk & (ring.length - 1);
    }
}
