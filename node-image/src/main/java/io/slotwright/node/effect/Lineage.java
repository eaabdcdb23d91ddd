package io.slotwright.node.effect;

/**
 * Which replication stream this node's log is a part of.
 *
 * @param formerId the id before the last change of primary; it holds for offsets up to {@code formerEnd}
 * @param shift what turns a position in the log into an offset in the stream
 */
public record Lineage(String id, String formerId, long formerEnd, long shift) {
    private static final String NO_ID = "0".repeat(40);

    static Lineage of(String id, long shift) {
        return new Lineage(id, NO_ID, -1, shift);
    }

    /** Whether data at that offset of that stream is a past state of ours, if it is not ahead of us. */
    public boolean includes(String otherId, long offset) {
        return id.equals(otherId) || (formerId.equals(otherId) && offset <= formerEnd);
    }
}
