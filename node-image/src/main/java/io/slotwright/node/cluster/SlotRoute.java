package io.slotwright.node.cluster;

import org.jspecify.annotations.Nullable;

/**
 * Where the commands for one slot go.
 *
 * @param owner null when no reachable address serves the slot
 */
public record SlotRoute(
        Holder holder, @Nullable Endpoint owner, @Nullable Endpoint migratingTo, boolean importing) {
    public static final SlotRoute UNSERVED = new SlotRoute(Holder.OTHER, null, null, false);

    /** How the slot's owner relates to this node. */
    public enum Holder {
        MYSELF,
        MY_PRIMARY,
        OTHER
    }

    /** What a redirect needs to know about a node. */
    public record Endpoint(NodeAddress address, String hostname) {}
}
