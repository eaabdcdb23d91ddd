package io.slotwright.node.cluster;

import java.util.List;

/** The whole cluster as this node sees it at one instant: what nodes.conf holds and CLUSTER NODES shows. */
public record ClusterView(List<NodeView> nodes, List<OpenMove> moves, long currentEpoch, long lastVoteEpoch) {
    public NodeView myself() {
        return nodes.stream()
                .filter(node -> node.has(NodeFlags.MYSELF))
                .findFirst()
                .orElseThrow();
    }

    public List<NodeView> followersOf(NodeId primary) {
        return nodes.stream().filter(node -> primary.equals(node.primary())).toList();
    }
}
