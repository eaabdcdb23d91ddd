package io.slotwright.operator.observe;

/** A member's place: its shard and its number there. It says nothing of the member's role. */
public record MemberId(int shard, int index) {
    /** The sentinels are run as one more shard, of this number. */
    public static final int SENTINELS = -1;

    /** The name of a shard's group of members, which on Kubernetes is a StatefulSet. */
    public static String groupName(String cluster, int shard) {
        return cluster + (shard == SENTINELS ? "-sentinel" : "-shard-" + shard);
    }

    public String name(String cluster) {
        return groupName(cluster, shard) + "-" + index;
    }
}
