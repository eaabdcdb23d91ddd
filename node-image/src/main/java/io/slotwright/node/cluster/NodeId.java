package io.slotwright.node.cluster;

import java.util.HexFormat;
import java.util.random.RandomGenerator;

/** The name of a node or of a shard: 40 lower-case letters and digits, in practice hexadecimal. */
public record NodeId(String text) implements Comparable<NodeId> {
    public static final int LENGTH = 40;

    public NodeId {
        if (!isValid(text)) {
            throw new IllegalArgumentException("a node id is 40 lower-case letters and digits");
        }
    }

    public static boolean isValid(String text) {
        return text.length() == LENGTH && text.chars().allMatch(c -> (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z'));
    }

    static NodeId random(RandomGenerator random) {
        byte[] bytes = new byte[LENGTH / 2];
        random.nextBytes(bytes);
        return new NodeId(HexFormat.of().formatHex(bytes));
    }

    @Override
    public int compareTo(NodeId other) {
        return text.compareTo(other.text);
    }

    @Override
    public String toString() {
        return text;
    }
}
