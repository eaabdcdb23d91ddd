package io.slotwright.node.store;

import io.slotwright.node.base.Check;
import io.slotwright.node.base.Slice;
import java.util.function.IntConsumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * The keys of one slot: an open-addressed table of words, each a 32-bit hash above a record's address. A table that
 * outgrows 4096 words splits into 16 by the next four hash bits, so no step of growth moves more than that many words,
 * even if every key shares one hash tag.
 *
 * <p>A word's home position is taken from the hash's top bits, so positions follow hash order. That makes a hash value
 * a scan cursor that survives any growing and shrinking.
 */
final class KeyIndex {
    static final long HASH_LIMIT = 1L << 32;
    /** What one key is counted as costing here: a word at the average load. */
    static final int BYTES_PER_KEY = 16;

    private static final int MIN_WORDS = 4;
    private static final int MAX_LEAF_WORDS = 4096;
    private static final int FANOUT_BITS = 4;
    private static final int MAX_DEPTH = 16;
    private static final long[] NO_WORDS = {};

    /** How many top hash bits all keys here share. */
    private final int depth;

    private long[] words = new long[MIN_WORDS];
    private KeyIndex @Nullable [] children;
    private int count;

    KeyIndex(int depth) {
        this.depth = depth;
    }

    int count() {
        return count;
    }

    /** The address of the key's record, or none. */
    int find(Slice key, Arena arena) {
        int hash = key.hash();
        KeyIndex leaf = leafOf(hash);
        long[] table = leaf.words;
        int mask = table.length - 1;
        for (int at = leaf.home(hash, table.length); ; at = (at + 1) & mask) {
            long word = table[at];
            if (word == 0) {
                return Layout.NO_ADDRESS;
            }
            if (hashOf(word) == hash) {
                byte[] page = arena.bytes((int) word);
                int record = Layout.offset((int) word);
                if (key.contentEquals(page, Layout.keyOffset(page, record), Layout.keyLength(page, record))) {
                    return (int) word;
                }
            }
        }
    }

    /** The likely address for a hash. Safe without the lock, when the answer may be wrong. */
    int racyGuess(int hash) {
        KeyIndex leaf = leafOf(hash);
        long[] table = leaf.words;
        if (table == null || table.length == 0) {
            return Layout.NO_ADDRESS;
        }
        int home = leaf.home(hash, table.length);
        for (int step = 0; step < 8; step++) {
            long word = table[(home + step) & (table.length - 1)];
            if (word == 0 || hashOf(word) == hash) {
                return (int) word;
            }
        }
        return Layout.NO_ADDRESS;
    }

    /** Loads the length of the words. Safe without the lock. */
    int racyCapacity() {
        long[] table = words;
        return table == null ? 0 : table.length;
    }

    /** Loads the hash's home word and nothing that depends on it. Safe without the lock. */
    long racyTouch(int hash) {
        KeyIndex leaf = leafOf(hash);
        long[] table = leaf.words;
        return table == null || table.length == 0 ? 0 : table[leaf.home(hash, table.length)];
    }

    void add(int hash, int address) {
        if (children == null && count >= words.length - words.length / 4) {
            grow();
        }
        count++;
        if (children == null) {
            place(word(hash, address));
        } else {
            children[childIndex(hash)].add(hash, address);
        }
    }

    void replace(int hash, int oldAddress, int newAddress) {
        KeyIndex leaf = leafOf(hash);
        leaf.words[leaf.positionOf(word(hash, oldAddress))] = word(hash, newAddress);
    }

    void remove(int hash, int address) {
        count--;
        if (children != null) {
            children[childIndex(hash)].remove(hash, address);
            return;
        }
        int mask = words.length - 1;
        int hole = positionOf(word(hash, address));
        // Later words of the run move back into the hole, unless that would put them before their home.
        for (int at = (hole + 1) & mask; words[at] != 0; at = (at + 1) & mask) {
            if (((at - home(hashOf(words[at]), words.length)) & mask) >= ((at - hole) & mask)) {
                words[hole] = words[at];
                hole = at;
            }
        }
        words[hole] = 0;
        if (count < words.length / 8) {
            rehash(words.length / 2);
        }
    }

    /**
     * Visits about {@code wanted} addresses whose unsigned hash is at least {@code from}, and returns the hash to go on
     * from: {@link #HASH_LIMIT} after the last. The visitor must not change the index.
     */
    long scan(long from, int wanted, IntConsumer visitor) {
        KeyIndex leaf = leafOf((int) from);
        long[] table = leaf.words;
        int first = leaf.home((int) from, table.length);
        int homes = (int) Math.min(table.length - first, Math.max(1, (long) wanted * table.length / (leaf.count + 1)));
        long hashesPerHome = (HASH_LIMIT >>> leaf.depth) / table.length;
        long to = (from / hashesPerHome + homes) * hashesPerHome;
        for (int step = 0; step < table.length; step++) {
            long word = table[(first + step) & (table.length - 1)];
            if (word == 0 && step >= homes) {
                break;
            }
            if (word != 0 && word >>> 32 >= from && word >>> 32 < to) {
                visitor.accept((int) word);
            }
        }
        return to;
    }

    /** The address of some key. The index must not be empty. */
    int sample(RandomGenerator random) {
        if (children != null) {
            int rank = random.nextInt(count);
            for (KeyIndex child : children) {
                rank -= child.count;
                if (rank < 0) {
                    return child.sample(random);
                }
            }
        }
        int at = random.nextInt(words.length);
        while (words[at] == 0) {
            at = (at + 1) & (words.length - 1);
        }
        return (int) words[at];
    }

    private KeyIndex leafOf(int hash) {
        KeyIndex node = this;
        for (KeyIndex[] below = children; below != null; below = node.children) {
            KeyIndex child = below[node.childIndex(hash)];
            if (child == null) {
                break; // Only a reader without the lock can see a split half done.
            }
            node = child;
        }
        return node;
    }

    private int childIndex(int hash) {
        return (hash << depth) >>> (Integer.SIZE - FANOUT_BITS);
    }

    private int home(int hash, int length) {
        return (int) ((Integer.toUnsignedLong(hash << depth) * length) >>> 32);
    }

    private int positionOf(long word) {
        int at = home(hashOf(word), words.length);
        while (words[at] != word) {
            Check.that(words[at] != 0, "a live record is in the index");
            at = (at + 1) & (words.length - 1);
        }
        return at;
    }

    private void place(long word) {
        int at = home(hashOf(word), words.length);
        while (words[at] != 0) {
            at = (at + 1) & (words.length - 1);
        }
        words[at] = word;
    }

    private void grow() {
        if (words.length < MAX_LEAF_WORDS || depth == MAX_DEPTH) {
            rehash(words.length * 2);
            return;
        }
        KeyIndex[] split = new KeyIndex[1 << FANOUT_BITS];
        for (int i = 0; i < split.length; i++) {
            split[i] = new KeyIndex(depth + FANOUT_BITS);
            // Words arrive in hash order, and would pile up in one corner of a table that grew as they came.
            split[i].words = new long[2 * MAX_LEAF_WORDS / split.length];
        }
        for (long word : words) {
            if (word != 0) {
                split[childIndex(hashOf(word))].add(hashOf(word), (int) word);
            }
        }
        children = split;
        words = NO_WORDS;
    }

    private void rehash(int length) {
        long[] old = words;
        words = new long[length];
        for (long word : old) {
            if (word != 0) {
                place(word);
            }
        }
    }

    private static long word(int hash, int address) {
        return (long) hash << 32 | Integer.toUnsignedLong(address);
    }

    private static int hashOf(long word) {
        return (int) (word >>> 32);
    }
}
