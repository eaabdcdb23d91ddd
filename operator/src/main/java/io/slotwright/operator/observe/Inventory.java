package io.slotwright.operator.observe;

import java.time.Duration;
import java.util.List;

/** Everything that the platform runs for one cluster. A member that should exist is listed even if it does not yet. */
public record Inventory(List<Group> groups, List<Member> members) {
    /** A shard's members, as far as the platform has been asked for them. */
    public record Group(int shard, int size, Stage stage) {}

    /** A drained shard is retired, and from then on goes whatever the spec says. */
    public enum Stage {
        ACTIVE,
        /**
         * Just retired. The cluster still lists its nodes, without slots: a client that found them gone while it had an
         * old map of the slots would close its links to them, with commands under way.
         */
        LISTED,
        /** Its nodes are forgotten, but still redirect clients that have an old map of the slots. */
        RETIRED,
        /** Retired for long enough that clients have moved on. */
        EXPIRED;

        /** Long enough for a client that refreshes its map every 2 seconds to do so twice. */
        private static final Duration LISTING = Duration.ofSeconds(5);

        /** The stage of a shard that was retired so long ago, and lingers so long once it is forgotten. */
        public static Stage after(Duration retired, Duration linger) {
            if (retired.compareTo(LISTING) <= 0) {
                return LISTED;
            }
            return retired.compareTo(LISTING.plus(linger)) <= 0 ? RETIRED : EXPIRED;
        }
    }
}
