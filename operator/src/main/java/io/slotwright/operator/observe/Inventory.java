package io.slotwright.operator.observe;

import java.util.List;

/** Everything that the platform runs for one cluster. A member that should exist is listed even if it does not yet. */
public record Inventory(List<Group> groups, List<Member> members) {
    /** A shard's members, as far as the platform has been asked for them. */
    public record Group(int shard, int size, Stage stage) {}

    /** A drained shard is retired, and from then on goes whatever the spec says. */
    public enum Stage {
        ACTIVE,
        /** Its nodes still redirect clients that have an old map of the slots. */
        RETIRED,
        /** Retired for long enough that clients have moved on. */
        EXPIRED
    }
}
