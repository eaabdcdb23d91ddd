package io.slotwright.node.engine;

import io.slotwright.node.base.Slice;

/** Decides whether this node serves a command's keys. Only a cluster has one. */
public interface Router {
    /**
     * Throws MOVED, ASK, TRYAGAIN, CROSSSLOT or CLUSTERDOWN. Called under the slot's lock, for a client's commands that
     * name keys or take every lock, and for a transaction as a whole. {@code call.keys().exists} tells if a key is here.
     */
    void route(Call call, Footprint footprint);

    /** Carries PUBLISH and SPUBLISH to other nodes. The views die when it returns. */
    void publish(Slice channel, Slice message, boolean sharded);
}
