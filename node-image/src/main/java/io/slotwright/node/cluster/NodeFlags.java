package io.slotwright.node.cluster;

/** The flag bits of a node, as they travel on the bus. */
public final class NodeFlags {
    public static final int PRIMARY = 1;
    public static final int FOLLOWER = 2;
    /** This node alone suspects it: Redis's PFAIL. */
    public static final int SUSPECT = 4;
    /** A majority of primaries agreed: Redis's FAIL. */
    public static final int FAILED = 8;

    public static final int MYSELF = 16;
    public static final int HANDSHAKE = 32;
    public static final int NO_ADDRESS = 64;
    static final int MEET = 128;
    /** A primary that once had a follower, and so may be sent a spare one. */
    static final int WANTS_FOLLOWER = 256;

    static final int NO_FAILOVER = 512;

    /** Only in a {@link NodeView}: a follower whose replication link is up. */
    public static final int IN_SYNC = 1 << 16;

    private NodeFlags() {}
}
