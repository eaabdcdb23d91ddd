package io.slotwright.operator.transfer;

import java.io.IOException;
import java.io.InputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicLong;

/** Counts and hashes the bytes that are read through it. */
final class Measured extends DigestInputStream {
    private final AtomicLong total;
    private long bytes;

    /** The total is shared by the files of one transfer. */
    Measured(InputStream source, AtomicLong total) {
        super(source, newDigest());
        this.total = total;
    }

    private static MessageDigest newDigest() {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    }

    @Override
    public int read() throws IOException {
        int next = super.read();
        count(next < 0 ? 0 : 1);
        return next;
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        int count = super.read(into, offset, length);
        count(Math.max(0, count));
        return count;
    }

    private void count(int more) {
        bytes += more;
        total.addAndGet(more);
    }

    long bytes() {
        return bytes;
    }

    /** Call once, at the end. */
    String sha256() {
        return HexFormat.of().formatHex(getMessageDigest().digest());
    }
}
