package io.slotwright.node.replication;

import io.slotwright.node.base.ScratchFile;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;

/** A snapshot that is written to a scratch file and then read back. */
final class Spool extends OutputStream {
    private final ScratchFile file;
    private long length;
    private boolean failed;

    Spool(Path folder) throws IOException {
        file = new ScratchFile(folder);
    }

    /** Whether the disk refused the last write. */
    boolean hasFailed() {
        return failed;
    }

    long length() {
        return length;
    }

    @Override
    public void write(int value) throws IOException {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
        failed = true;
        file.write(length, bytes, offset, count);
        failed = false;
        length += count;
    }

    InputStream reader() {
        return new InputStream() {
            private long position;

            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : one[0] & 0xFF;
            }

            @Override
            public int read(byte[] into, int offset, int wanted) throws IOException {
                if (position == length) {
                    return -1;
                }
                int count = (int) Math.min(wanted, length - position);
                file.read(position, into, offset, count);
                position += count;
                return count;
            }
        };
    }

    @Override
    public void close() {
        file.close();
    }
}
