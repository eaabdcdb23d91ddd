package io.slotwright.node.resp;

import io.slotwright.node.base.Blob;
import io.slotwright.node.base.CommandException;
import io.slotwright.node.base.Doubles;
import io.slotwright.node.base.Longs;
import io.slotwright.node.base.Slice;
import java.util.Arrays;
import java.util.Locale;
import java.util.Objects;

/** The words of one command, its name first. Those of a client's request are views that die with the request. */
public final class Args {
    private static final int KEPT_CAPACITY = 64;
    private static final int MAX_KEYWORD_BYTES = 128;

    private Slice[] words = {};
    private int count;

    /** Takes Slices, Blobs, byte arrays, and anything else as its text. Bytes are not copied. */
    public static Args of(Object... words) {
        Args args = new Args();
        for (Object word : words) {
            args.add(word);
        }
        return args;
    }

    public Args add(Object word) {
        Slice bytes = switch (word) {
            case Slice slice -> slice;
            case Blob blob -> blob.slice();
            case byte[] array -> Slice.of(array);
            case Double number -> Slice.of(Doubles.format(number));
            default -> Slice.of(word.toString());
        };
        return add(bytes.array(), bytes.offset(), bytes.length());
    }

    public Args add(byte[] array, int offset, int length) {
        if (count == words.length) {
            grow();
        }
        words[count++].wrap(array, offset, length);
        return this;
    }

    private void grow() {
        words = Arrays.copyOf(words, Math.max(4, count * 2));
        for (int i = count; i < words.length; i++) {
            words[i] = new Slice();
        }
    }

    /** Empties the list for another command. */
    public void clear() {
        count = 0;
    }

    /** Empties the list and lets go of what it viewed. */
    public void release() {
        count = 0;
        if (words.length > KEPT_CAPACITY) {
            words = new Slice[0];
        }
        for (Slice word : words) {
            word.clear();
        }
    }

    public int count() {
        return count;
    }

    /** The array that holds the words, which may be longer than {@link #count}. Not to be changed. */
    public Slice[] array() {
        return words;
    }

    public Slice get(int index) {
        return words[Objects.checkIndex(index, count)];
    }

    /** Whether there is a word at the index and it is this one, in any letter case. */
    public boolean is(int index, String keyword) {
        return index < count && words[index].is(keyword);
    }

    /** The word in upper case, for a switch. */
    public String keyword(int index) {
        return get(index).text(MAX_KEYWORD_BYTES).toUpperCase(Locale.ROOT);
    }

    public String text(int index) {
        return get(index).text();
    }

    public Blob blob(int index) {
        return get(index).toBlob();
    }

    public long longAt(int index) {
        return Longs.parse(get(index));
    }

    /** Refuses what is no integer or is out of range with "ERR " and the given text. */
    public long longAt(int index, long min, long max, String error) {
        long value = Longs.parse(get(index), error);
        if (value < min || value > max) {
            throw CommandException.error(error);
        }
        return value;
    }

    /** Refuses what is out of range with Redis's general text for that. */
    public long longAt(int index, long min, long max) {
        long value = longAt(index);
        if (value < min || value > max) {
            throw CommandException.error("value is out of range, value must between " + min + " and " + max);
        }
        return value;
    }

    public int intAt(int index) {
        return (int) longAt(index, Integer.MIN_VALUE, Integer.MAX_VALUE);
    }

    /** A count: zero or more. */
    public long countAt(int index) {
        return longAt(index, 0, Long.MAX_VALUE, "value is out of range, must be positive");
    }

    public double doubleAt(int index) {
        return Doubles.parse(get(index));
    }

    public long totalBytes() {
        long total = 0;
        for (int i = 0; i < count; i++) {
            total += words[i].length();
        }
        return total;
    }

    /** A copy that owns its bytes. */
    public Args copy() {
        Args copy = new Args();
        for (int i = 0; i < count; i++) {
            copy.add(words[i].toBytes());
        }
        return copy;
    }
}
