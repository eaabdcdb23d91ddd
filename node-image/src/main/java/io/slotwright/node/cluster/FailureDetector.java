package io.slotwright.node.cluster;

import static java.util.Objects.requireNonNull;

import io.slotwright.node.cluster.Message.Rumor;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Turns silence into suspicion, and the suspicion of a majority of primaries into a failure.
 *
 * <p>The rules are Redis's, but a new suspicion does not wait for the next ping. It goes at once to the suspect's
 * followers and to a few collectors that every node picks alike, so a majority is counted one network hop after the
 * node timeout, for a number of packets that grows only linearly with the cluster.
 */
final class FailureDetector {
    private static final int COLLECTORS = 3;
    /** Allowed clock difference when believing another node's pong time. */
    private static final long CLOCK_SLACK_MS = 500;

    private final ClusterState state;
    private final Outbox outbox;

    FailureDetector(ClusterState state, Outbox outbox) {
        this.state = state;
        this.outbox = outbox;
    }

    void tick() {
        List<Peer> newSuspects = new ArrayList<>();
        boolean anySuspect = false;
        for (Peer peer : state.peers) {
            boolean silent =
                    peer.pingSentMs != 0 && state.nowMs - Math.max(peer.pingSentMs, peer.heardAtMs) > state.timeoutMs();
            if (silent && !peer.isFailing() && !peer.has(NodeFlags.HANDSHAKE)) {
                peer.set(NodeFlags.SUSPECT, true);
                state.healthOutdated = true;
                newSuspects.add(peer);
            }
            anySuspect |= peer.has(NodeFlags.SUSPECT);
        }
        state.suspectsAnyone = anySuspect;
        if (!newSuspects.isEmpty()) {
            spread(newSuspects);
            newSuspects.forEach(this::maybeFail);
        }
    }

    private void spread(List<Peer> suspects) {
        Set<Peer> recipients = new LinkedHashSet<>();
        for (Peer suspect : suspects) {
            // From a follower this carries its final offset to its siblings, who rank themselves by it.
            if (state.myself.isVoter() || state.myself.follows(suspect)) {
                recipients.addAll(state.followersOf(suspect));
            }
        }
        if (state.myself.isVoter()) {
            state.peers.stream()
                    .filter(peer -> peer.isVoter() && !peer.isFailing())
                    .sorted(Comparator.comparing(peer -> peer.id))
                    .limit(COLLECTORS)
                    .forEach(recipients::add);
        }
        recipients.forEach(outbox::inform);
    }

    void handleRumor(Peer sender, Rumor rumor, Peer node) {
        if ((rumor.flags() & (NodeFlags.SUSPECT | NodeFlags.FAILED)) != 0) {
            if (sender.isPrimary()) {
                if (node.reports == null) {
                    node.reports = new HashMap<>();
                }
                node.reports.put(sender, state.nowMs);
                maybeFail(node);
            }
            return;
        }
        if (node.reports != null) {
            node.reports.remove(sender);
        }
        // In a large cluster another node's recent pong saves us a ping. A shard's members always ask each other.
        long pongMs = rumor.pongReceivedSeconds() * 1000;
        if (state.peers.size() > Outbox.MIN_RUMORS
                && node.pingSentMs == 0
                && pongMs > node.pongReceivedMs
                && pongMs <= state.nowMs + CLOCK_SLACK_MS
                && !node.sharesShardWith(state.myself)
                && reportCount(node) == 0) {
            node.pongReceivedMs = pongMs;
        }
    }

    /** The primaries that have reported this node within twice the node timeout. */
    int reportCount(Peer node) {
        Map<Peer, Long> reports = node.reports;
        if (reports == null) {
            return 0;
        }
        reports.entrySet()
                .removeIf(report -> state.nowMs - report.getValue() > 2 * state.timeoutMs()
                        || state.find(report.getKey().id) == null);
        if (reports.isEmpty()) {
            node.reports = null;
        }
        return reports.size();
    }

    private void maybeFail(Peer node) {
        if (!node.has(NodeFlags.SUSPECT)) {
            return;
        }
        // Only slot owners make the quorum, so only they count towards it, once there are any.
        Predicate<Peer> counts = state.slots.assigned() == 0 ? Peer::isPrimary : Peer::isVoter;
        long agreeing = counts.test(state.myself) ? 1 : 0;
        if (reportCount(node) > 0) {
            agreeing += requireNonNull(node.reports).keySet().stream()
                    .filter(counts)
                    .count();
        }
        if (agreeing >= state.quorum()) {
            markFailed(node, "a majority of primaries cannot reach it");
            outbox.broadcastFailure(node);
        }
    }

    void handleFailure(Peer sender, NodeId id) {
        Peer node = state.find(id);
        if (node != null && node != state.myself && !node.has(NodeFlags.FAILED)) {
            markFailed(node, "reported by " + sender.id);
        }
    }

    private void markFailed(Peer node, String reason) {
        node.set(NodeFlags.SUSPECT, false);
        node.set(NodeFlags.FAILED, true);
        node.failedAtMs = state.nowMs;
        state.note("Node " + node + " has failed: " + reason);
        state.changed();
    }

    void handlePong(Peer node) {
        node.pingSentMs = 0;
        node.pongReceivedMs = state.nowMs;
        node.failedDials = 0;
        if (node.has(NodeFlags.SUSPECT)) {
            node.set(NodeFlags.SUSPECT, false);
            state.healthOutdated = true;
        } else if (node.has(NodeFlags.FAILED) && !mayYetBeReplaced(node)) {
            node.set(NodeFlags.FAILED, false);
            state.note("Node " + node + " is reachable again");
            state.changed();
        }
    }

    /** A slot owner stays failed for a while, so that an election under way can end. Without followers none can be. */
    private boolean mayYetBeReplaced(Peer node) {
        return node.isVoter()
                && state.nowMs - node.failedAtMs <= 2 * state.timeoutMs()
                && state.followersOf(node).stream().anyMatch(follower -> !follower.isFailing());
    }
}
