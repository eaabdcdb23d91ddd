package io.slotwright.node.cluster;

/**
 * The options that the protocol reads.
 *
 * @param address this node's announced ports; its {@code ip} is empty unless one is announced
 * @param maxLinkDownMs how long a follower may have been cut off and still stand for election; 0 for no limit
 */
public record ClusterSettings(
        NodeAddress address,
        NodeNames names,
        long nodeTimeoutMs,
        long maxLinkDownMs,
        int migrationBarrier,
        boolean allowFollowerMigration,
        boolean requireFullCoverage,
        boolean noFailover) {
    public ClusterSettings withNoFailover() {
        return new ClusterSettings(
                address,
                names,
                nodeTimeoutMs,
                maxLinkDownMs,
                migrationBarrier,
                allowFollowerMigration,
                requireFullCoverage,
                true);
    }
}
