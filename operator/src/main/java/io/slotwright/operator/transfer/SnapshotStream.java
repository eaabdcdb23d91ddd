package io.slotwright.operator.transfer;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.util.Arrays;

/** The bytes of one snapshot on a replication link, which either has a known length or ends with a random mark. */
final class SnapshotStream extends InputStream {
    static final int BUFFER_BYTES = 64 * 1024;

    private final PushbackInputStream link;
    private final byte[] mark;
    private final byte[] buffer = new byte[BUFFER_BYTES];
    private long unread;

    /** The buffer holds the snapshot from {@code at} to {@code certain}, and up to {@code end} what may start the mark. */
    private int at;

    private int certain;
    private int end;

    private SnapshotStream(PushbackInputStream link, byte[] mark, long length) {
        this.link = link;
        this.mark = mark;
        unread = length;
    }

    static InputStream ofLength(PushbackInputStream link, long length) {
        return new SnapshotStream(link, new byte[0], length);
    }

    /** What it reads beyond the mark is pushed back. */
    static InputStream endingWith(PushbackInputStream link, byte[] mark) {
        return new SnapshotStream(link, mark, Long.MAX_VALUE);
    }

    @Override
    public int read() throws IOException {
        return fill() ? buffer[at++] & 0xFF : -1;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        if (length > 0 && !fill()) {
            return -1;
        }
        int count = Math.min(length, certain - at);
        System.arraycopy(buffer, at, into, offset, count);
        at += count;
        return count;
    }

    private boolean fill() throws IOException {
        while (at == certain && unread > 0) {
            System.arraycopy(buffer, at, buffer, 0, end - at);
            end -= at;
            at = 0;
            int count = link.read(buffer, end, (int) Math.min(unread, buffer.length - end));
            if (count < 0) {
                throw new EOFException("the connection ended in mid-snapshot");
            }
            end += count;
            unread -= count;
            certain = mark.length == 0 ? end : findMark();
        }
        return at < certain;
    }

    private int findMark() throws IOException {
        for (int i = 0; i + mark.length <= end; i++) {
            if (buffer[i] == mark[0] && Arrays.equals(buffer, i, i + mark.length, mark, 0, mark.length)) {
                link.unread(buffer, i + mark.length, end - i - mark.length);
                unread = 0;
                return i;
            }
        }
        return Math.max(0, end - mark.length + 1);
    }
}
