package io.slotwright.node.type.zset;

import io.slotwright.node.type.HeapSizes;
import io.slotwright.node.type.Items;
import java.util.Arrays;

/**
 * A node of a {@link ScoreTree}. A leaf's keys are the elements. A branch has one key for each child, and each but the
 * first is a separator: above all keys of the child before, and no higher than any of its own child.
 */
final class ScoreNode {
    static final int MAX_KEYS = 64;

    private static final int BYTES_PER_KEY = Double.BYTES + HeapSizes.REFERENCE_BYTES;
    private static final int FIXED_BYTES = 64;
    private static final ScoreNode[] NO_CHILDREN = {};
    private static final int[] NO_WEIGHTS = {};

    final ScoreNode[] children;
    /** The number of elements under each child. */
    final int[] weights;

    double[] scores;
    byte[][] items;
    int count;

    private ScoreNode(int capacity, boolean leaf) {
        scores = new double[capacity];
        items = new byte[capacity][];
        children = leaf ? NO_CHILDREN : new ScoreNode[capacity];
        weights = leaf ? NO_WEIGHTS : new int[capacity];
    }

    static ScoreNode leaf(int capacity) {
        return new ScoreNode(capacity, true);
    }

    static ScoreNode branch() {
        return new ScoreNode(MAX_KEYS, false);
    }

    boolean isLeaf() {
        return children.length == 0;
    }

    /** The index of the first key that is above the given one, looking from {@code start} on. */
    int firstAbove(double score, byte[] item, int start) {
        int low = start;
        int high = count;
        while (low < high) {
            int middle = (low + high) >>> 1;
            double found = scores[middle];
            if (found < score
                    || (found == score && (items[middle] == item || Items.compare(items[middle], item) <= 0))) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    int childFor(double score, byte[] item) {
        return firstAbove(score, item, 1) - 1;
    }

    int weight() {
        int weight = isLeaf() ? count : 0;
        for (int i = 0; i < count && !isLeaf(); i++) {
            weight += weights[i];
        }
        return weight;
    }

    void insertKey(int index, double score, byte[] item) {
        copy(index, this, index + 1, count - index);
        scores[index] = score;
        items[index] = item;
        count++;
    }

    void insertChild(int index, ScoreNode child) {
        insertKey(index, child.scores[0], child.items[0]);
        children[index] = child;
        weights[index] = child.weight();
    }

    void removeKey(int index) {
        copy(index + 1, this, index, count - index - 1);
        truncate(count - 1);
    }

    /** Moves the keys from an index on to the end of another node. */
    void moveTail(int from, ScoreNode target) {
        copy(from, target, target.count, count - from);
        target.count += count - from;
        truncate(from);
    }

    void growLeaf() {
        scores = Arrays.copyOf(scores, scores.length * 2);
        items = Arrays.copyOf(items, scores.length);
    }

    private void copy(int from, ScoreNode target, int to, int length) {
        System.arraycopy(scores, from, target.scores, to, length);
        System.arraycopy(items, from, target.items, to, length);
        if (!isLeaf()) {
            System.arraycopy(children, from, target.children, to, length);
            System.arraycopy(weights, from, target.weights, to, length);
        }
    }

    private void truncate(int newCount) {
        Arrays.fill(items, newCount, count, null);
        if (!isLeaf()) {
            Arrays.fill(children, newCount, count, null);
        }
        count = newCount;
    }

    long memoryBytes() {
        return FIXED_BYTES
                + (long) scores.length * BYTES_PER_KEY
                + (long) children.length * (HeapSizes.REFERENCE_BYTES + Integer.BYTES);
    }
}
