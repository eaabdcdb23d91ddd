package io.slotwright.operator.observe;

import io.slotwright.operator.link.Address;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the platform knows of one pod or process, without asking the node.
 *
 * @param incarnation differs each time that the member is made anew
 * @param problem why it cannot start, if it is stuck
 * @param domain the zone, else the host, that it shares its fate with
 */
public record Member(
        MemberId id,
        String name,
        String incarnation,
        @Nullable Address address,
        Presence presence,
        Set<Mark> marks,
        @Nullable String problem,
        String domain,
        Announcement announcement) {

    /** What the platform can vouch for, when a node does not answer. */
    public enum Presence {
        /** A process may be running, and serving clients that we cannot see. */
        RUNNING,
        /** No process runs, but one may return with the identity and the files of the last. */
        STOPPED,
        /** No process runs, and the next starts from nothing. */
        BLANK
    }

    /** Facts that hold or do not. */
    public enum Mark {
        /** It passes its readiness probe. */
        READY,
        /** It has been told to stop. */
        LEAVING,
        /** It was told to stop long ago, and its host has not confirmed it. */
        OVERDUE,
        /** It was started from an older spec. */
        OUTDATED,
        /** Its host is being drained. */
        CORDONED,
        /** It has been stopped for so long that its files are no longer worth waiting for. */
        LONG_STOPPED,
        /** Clients of the primary are sent to it. */
        LABELLED_PRIMARY,
        /** Clients of the followers are sent to it. */
        LABELLED_FOLLOWER
    }

    /**
     * How a member presents itself where that is not its own address.
     *
     * @param address what its peers should know it by
     * @param options the live options that make it so
     */
    public record Announcement(@Nullable Address address, Map<String, String> options) {
        public static final Announcement NONE = new Announcement(null, Map.of());
    }

    public boolean is(Mark mark) {
        return marks.contains(mark);
    }
}
