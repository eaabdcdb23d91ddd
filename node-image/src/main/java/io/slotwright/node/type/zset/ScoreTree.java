package io.slotwright.node.type.zset;

import io.slotwright.node.base.Slice;
import io.slotwright.node.type.HeapSizes;
import io.slotwright.node.type.Items;
import java.util.function.ObjDoubleConsumer;

/**
 * A B+ tree of items in the order of score, then name. Branches count the elements under each child, so ranks cost
 * O(log n). Scores lie side by side in each node, so a search seldom touches an item.
 */
final class ScoreTree {
    private static final int FIRST_LEAF_KEYS = 2;
    /** Neighbours merge well below a full node, so that a split and a merge cannot take turns. */
    private static final int MAX_MERGED_KEYS = ScoreNode.MAX_KEYS * 3 / 4;

    private ScoreNode root = ScoreNode.leaf(FIRST_LEAF_KEYS);
    private long memoryBytes = HeapSizes.SMALL_OBJECT_BYTES + root.memoryBytes();

    /** A condition that holds for the keys up to some point in the order, and for none after it. */
    interface Prefix {
        boolean includes(double score, byte[] item);
    }

    long memoryBytes() {
        return memoryBytes;
    }

    /** Splits full nodes on the way down, so that a parent always has room for a new child. */
    void add(double score, byte[] item) {
        if (root.count == root.scores.length) {
            growRoot();
        }
        ScoreNode node = root;
        while (!node.isLeaf()) {
            int index = node.childFor(score, item);
            if (node.children[index].count == ScoreNode.MAX_KEYS) {
                split(node, index, score);
                index = node.childFor(score, item);
            }
            node.weights[index]++;
            node = node.children[index];
        }
        node.insertKey(node.firstAbove(score, item, 0), score, item);
    }

    private void growRoot() {
        if (root.count < ScoreNode.MAX_KEYS) {
            memoryBytes -= root.memoryBytes();
            root.growLeaf();
        } else {
            ScoreNode branch = ScoreNode.branch();
            branch.insertChild(0, root);
            root = branch;
        }
        memoryBytes += root.memoryBytes();
    }

    private void split(ScoreNode parent, int index, double comingScore) {
        ScoreNode left = parent.children[index];
        ScoreNode right = left.isLeaf() ? ScoreNode.leaf(ScoreNode.MAX_KEYS) : ScoreNode.branch();
        // Scores that only rise, such as times, would leave every leaf half empty after an even split.
        boolean appending = index == parent.count - 1 && comingScore > left.scores[left.count - 1];
        left.moveTail(appending ? left.count * 7 / 8 : left.count / 2, right);
        parent.insertChild(index + 1, right);
        parent.weights[index] -= parent.weights[index + 1];
        memoryBytes += right.memoryBytes();
    }

    /** Removes an element that is in the tree. */
    void remove(double score, byte[] item) {
        remove(root, score, item);
        while (!root.isLeaf() && root.count == 1) {
            memoryBytes -= root.memoryBytes();
            root = root.children[0];
        }
    }

    private void remove(ScoreNode node, double score, byte[] item) {
        if (node.isLeaf()) {
            node.removeKey(node.firstAbove(score, item, 0) - 1);
            return;
        }
        int index = node.childFor(score, item);
        ScoreNode child = node.children[index];
        remove(child, score, item);
        node.weights[index]--;
        if (child.count == 0) {
            drop(node, index);
        } else if (child.count <= MAX_MERGED_KEYS / 2 && !maybeMerge(node, index)) {
            maybeMerge(node, index + 1);
        }
    }

    /** Merges a child into the one before it, if both exist and are small enough. */
    private boolean maybeMerge(ScoreNode parent, int index) {
        if (index == 0 || index == parent.count) {
            return false;
        }
        ScoreNode left = parent.children[index - 1];
        ScoreNode right = parent.children[index];
        if (left.count + right.count > MAX_MERGED_KEYS) {
            return false;
        }
        if (!right.isLeaf()) {
            // A branch's first key is not kept up, but it is about to become a separator.
            right.scores[0] = parent.scores[index];
            right.items[0] = parent.items[index];
        }
        right.moveTail(0, left);
        parent.weights[index - 1] += parent.weights[index];
        drop(parent, index);
        return true;
    }

    private void drop(ScoreNode parent, int index) {
        memoryBytes -= parent.children[index].memoryBytes();
        parent.removeKey(index);
    }

    int countWhile(Prefix prefix) {
        int count = 0;
        ScoreNode node = root;
        while (!node.isLeaf()) {
            int index = firstOutside(node, prefix, 1) - 1;
            for (int i = 0; i < index; i++) {
                count += node.weights[i];
            }
            node = node.children[index];
        }
        return count + firstOutside(node, prefix, 0);
    }

    private static int firstOutside(ScoreNode node, Prefix prefix, int start) {
        int low = start;
        int high = node.count;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (prefix.includes(node.scores[middle], node.items[middle])) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return low;
    }

    byte[] itemAt(int rank) {
        ScoreNode node = root;
        int rest = rank;
        while (!node.isLeaf()) {
            int index = 0;
            while (rest >= node.weights[index]) {
                rest -= node.weights[index++];
            }
            node = node.children[index];
        }
        return node.items[rest];
    }

    void range(int from, int to, boolean reverse, ObjDoubleConsumer<Slice> visitor) {
        new Walk(reverse, visitor).visit(root, root.weight(), from, to);
    }

    private static final class Walk {
        private final Slice member = new Slice();
        private final boolean reverse;
        private final ObjDoubleConsumer<Slice> visitor;

        Walk(boolean reverse, ObjDoubleConsumer<Slice> visitor) {
            this.reverse = reverse;
            this.visitor = visitor;
        }

        /** The ranks count from the node's first element, and lie within it. */
        void visit(ScoreNode node, int weight, int from, int to) {
            if (node.isLeaf()) {
                for (int step = 0; step < to - from; step++) {
                    int index = reverse ? to - 1 - step : from + step;
                    visitor.accept(Items.name(node.items[index], member), node.scores[index]);
                }
                return;
            }
            int passed = 0;
            for (int step = 0; step < node.count && passed < (reverse ? weight - from : to); step++) {
                int index = reverse ? node.count - 1 - step : step;
                int childWeight = node.weights[index];
                int start = reverse ? weight - passed - childWeight : passed;
                if (start < to && start + childWeight > from) {
                    visit(
                            node.children[index],
                            childWeight,
                            Math.max(0, from - start),
                            Math.min(childWeight, to - start));
                }
                passed += childWeight;
            }
        }
    }
}
