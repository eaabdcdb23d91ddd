package io.slotwright.node.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.Arrays;
import java.util.Objects;

/**
 * A reusable view of bytes that someone else owns. A view of a request dies with that request: keep {@link #copy()}
 * or {@link #toBlob()} instead. Not thread-safe.
 */
public final class Slice {
    private static final byte[] NOTHING = {};
    private static final int UNKNOWN_SLOT = -1;

    private byte[] array = NOTHING;
    private int offset;
    private int length;
    private int slot = UNKNOWN_SLOT;
    private int hash;

    public static Slice of(byte[] bytes) {
        return new Slice().wrap(bytes, 0, bytes.length);
    }

    /** One byte for each character, the inverse of {@link #text()}. */
    public static Slice of(String text) {
        return of(text.getBytes(ISO_8859_1));
    }

    public Slice wrap(byte[] array, int offset, int length) {
        // Skipping a store of the same array skips the collector's write barrier too.
        if (this.array != array) {
            this.array = array;
        }
        this.offset = offset;
        this.length = length;
        slot = UNKNOWN_SLOT;
        hash = 0;
        return this;
    }

    public Slice wrap(Slice other) {
        return wrap(other.array, other.offset, other.length);
    }

    /** Lets go of the viewed array. */
    public void clear() {
        wrap(NOTHING, 0, 0);
    }

    public byte[] array() {
        return array;
    }

    public int offset() {
        return offset;
    }

    public int length() {
        return length;
    }

    public byte byteAt(int index) {
        return array[offset + Objects.checkIndex(index, length)];
    }

    /** The cluster slot of these bytes as a key. Remembered until the next wrap. */
    public int slot() {
        if (slot == UNKNOWN_SLOT) {
            slot = HashSlot.of(array, offset, length);
        }
        return slot;
    }

    /** The seeded hash of these bytes. Remembered until the next wrap. */
    public int hash() {
        if (hash == 0) {
            hash = SeededHash.of(array, offset, length);
        }
        return hash;
    }

    /** Remembers what an equal slice has worked out. */
    public void takeHashesOf(Slice equal) {
        slot = equal.slot;
        hash = equal.hash;
    }

    public boolean contentEquals(byte[] other, int otherOffset, int otherLength) {
        if (length != otherLength) {
            return false;
        }
        // Most keys are short, and a few overlapping words cover them sooner than a general comparison starts.
        if (length >= Long.BYTES) {
            return sameLong(length - Long.BYTES, other, otherOffset) && sameBeforeLastLong(other, otherOffset);
        }
        if (length >= Integer.BYTES) {
            return sameInt(length - Integer.BYTES, other, otherOffset) && sameInt(0, other, otherOffset);
        }
        return length == 0
                || (array[offset] == other[otherOffset]
                        && array[offset + length / 2] == other[otherOffset + length / 2]
                        && array[offset + length - 1] == other[otherOffset + length - 1]);
    }

    private boolean sameBeforeLastLong(byte[] other, int otherOffset) {
        return length <= 2 * Long.BYTES
                ? sameLong(0, other, otherOffset)
                : Arrays.equals(array, offset, offset + length, other, otherOffset, otherOffset + length);
    }

    private boolean sameLong(int at, byte[] other, int otherOffset) {
        return LittleEndian.getLong(array, offset + at) == LittleEndian.getLong(other, otherOffset + at);
    }

    private boolean sameInt(int at, byte[] other, int otherOffset) {
        return LittleEndian.getInt(array, offset + at) == LittleEndian.getInt(other, otherOffset + at);
    }

    public boolean contentEquals(Slice other) {
        return contentEquals(other.array, other.offset, other.length);
    }

    /** Orders as memcmp does, the shorter first on a tie. */
    public int compareContent(Slice other) {
        return Arrays.compareUnsigned(
                array, offset, offset + length, other.array, other.offset, other.offset + other.length);
    }

    /** Whether these bytes spell the word, with its ASCII letters in any case. */
    public boolean is(String word) {
        if (word.length() != length) {
            return false;
        }
        for (int i = 0; i < length; i++) {
            if (lowerCase(array[offset + i] & 0xFF) != lowerCase(word.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    public static int lowerCase(int ascii) {
        return ascii >= 'A' && ascii <= 'Z' ? ascii + ('a' - 'A') : ascii;
    }

    public void copyTo(byte[] target, int targetOffset) {
        System.arraycopy(array, offset, target, targetOffset, length);
    }

    public byte[] toBytes() {
        return Arrays.copyOfRange(array, offset, offset + length);
    }

    public Slice copy() {
        return of(toBytes());
    }

    public Blob toBlob() {
        return Blob.owning(toBytes());
    }

    /** One character for each byte, so that any bytes survive the way into a reply. */
    public String text() {
        return new String(array, offset, length, ISO_8859_1);
    }

    /** The start of {@link #text()}, for quoting a client's words in an error. */
    public String text(int maxLength) {
        return new String(array, offset, Math.min(length, maxLength), ISO_8859_1);
    }

    @Override
    public String toString() {
        return text();
    }
}
