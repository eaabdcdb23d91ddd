package io.slotwright.node.persistence;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** A part of an open file. */
final class FileRange extends InputStream {
    private final FileChannel file;
    private final long end;
    private long position;

    FileRange(FileChannel file, long start, long end) {
        this.file = file;
        this.end = end;
        position = start;
    }

    /** After a power cut a file can be longer than what reached the disk, and the rest reads as zeros. */
    static long endWithoutZeros(FileChannel file) throws IOException {
        byte[] block = new byte[4096];
        long end = file.size();
        while (end > 0) {
            long start = Math.max(0, end - block.length);
            int count = new FileRange(file, start, end).readNBytes(block, 0, block.length);
            for (int at = count - 1; at >= 0; at--) {
                if (block[at] != 0) {
                    return start + at + 1;
                }
            }
            end = start;
        }
        return 0;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
    }

    @Override
    public int read(byte[] into, int offset, int wanted) throws IOException {
        if (position >= end) {
            return -1;
        }
        int count = file.read(ByteBuffer.wrap(into, offset, (int) Math.min(wanted, end - position)), position);
        position += Math.max(0, count);
        return count;
    }
}
