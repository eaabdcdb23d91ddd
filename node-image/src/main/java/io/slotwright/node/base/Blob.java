package io.slotwright.node.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Immutable bytes that can be a map's key. Hashing is seeded, so clients cannot choose collisions. */
public final class Blob implements Comparable<Blob> {
    private final byte[] bytes;
    private final int hash;

    private Blob(byte[] bytes) {
        this.bytes = bytes;
        hash = SeededHash.of(bytes, 0, bytes.length);
    }

    /** Takes the array over: the caller must not change it afterwards. */
    public static Blob owning(byte[] bytes) {
        return new Blob(bytes);
    }

    public static Blob of(String text) {
        return new Blob(text.getBytes(ISO_8859_1));
    }

    /** The bytes themselves, not to be changed. */
    public byte[] bytes() {
        return bytes;
    }

    public int length() {
        return bytes.length;
    }

    public Slice slice() {
        return Slice.of(bytes);
    }

    @Override
    public int compareTo(Blob other) {
        return Arrays.compareUnsigned(bytes, other.bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Blob blob && hash == blob.hash && Arrays.equals(bytes, blob.bytes);
    }

    @Override
    public int hashCode() {
        return hash;
    }

    @Override
    public String toString() {
        return new String(bytes, ISO_8859_1);
    }
}
