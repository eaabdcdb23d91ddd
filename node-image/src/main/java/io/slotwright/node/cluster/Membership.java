package io.slotwright.node.cluster;

import io.slotwright.node.cluster.Message.Rumor;
import org.jspecify.annotations.Nullable;

/**
 * Which nodes belong to the cluster, and where they are.
 *
 * <p>A node joins only by MEET, or by the word of a member. A stranger's PING earns a PONG and nothing more, so two
 * clusters do not merge when one reuses an address of the other.
 */
final class Membership {
    static final long BAN_MS = 60_000;
    static final int MAX_NODES = 16_384;
    private static final long MIN_HANDSHAKE_MS = 1000;

    private final ClusterState state;
    private final Outbox outbox;
    private final Links links;
    private boolean ownIpConfirmed;

    Membership(ClusterState state, Outbox outbox, Links links) {
        this.state = state;
        this.outbox = outbox;
        this.links = links;
    }

    void tick() {
        state.bannedUntilMs.values().removeIf(untilMs -> untilMs <= state.nowMs);
        long oldestMs = state.nowMs - Math.max(MIN_HANDSHAKE_MS, state.timeoutMs());
        for (int i = state.peers.size() - 1; i >= 0; i--) {
            Peer peer = state.peers.get(i);
            if (peer.has(NodeFlags.HANDSHAKE) && peer.createdAtMs < oldestMs) {
                state.note("Nobody answered the handshake at " + peer.address);
                remove(peer);
            }
        }
    }

    /** Dials an address under a made-up id, until a PONG tells the real one. */
    void startHandshake(NodeAddress address, int flags) {
        boolean underWay =
                state.peers.stream().anyMatch(peer -> peer.has(NodeFlags.HANDSHAKE) && peer.address.sameBus(address));
        if (!underWay) {
            add(NodeId.random(state.random), address, NodeFlags.HANDSHAKE | flags);
        }
    }

    private void add(NodeId id, NodeAddress address, int flags) {
        if (state.peers.size() + 1 < MAX_NODES) {
            Peer peer = new Peer(id, NodeId.random(state.random), address, flags, state.nowMs);
            state.add(peer);
            links.dial(peer);
        }
    }

    /** Handles the PING or MEET of a member or a stranger, before it is answered. */
    void handleGreeting(Link link, Message message, @Nullable Peer sender) {
        boolean meet = message.type() == MessageType.MEET;
        // The address in nodes.conf may be from before a restart, so the first member to reach us corrects it.
        if (state.settings.address().ip().isEmpty() && link.inbound && (meet || (sender != null && !ownIpConfirmed))) {
            ownIpConfirmed = true;
            setAddress(state.myself, state.myself.address.withIp(link.localIp));
        }
        NodeAddress address = addressOf(link, message.header());
        if (sender != null) {
            relocate(sender, address);
        } else if (meet) {
            startHandshake(address, 0);
        }
    }

    /**
     * Checks who answered on a link that we dialled.
     *
     * @return the member that this link leads to, or null if the link is of no more use
     */
    @Nullable
    Peer handleAnswer(Link link, Peer dialled, Header header) {
        if (dialled.has(NodeFlags.HANDSHAKE)) {
            return finishHandshake(link, dialled, header);
        }
        if (!dialled.id.equals(header.sender())) {
            links.close(link);
            if (!link.byName) {
                state.note("Node " + header.sender() + " now answers at the address of " + dialled);
                dialled.set(NodeFlags.NO_ADDRESS, true);
                // The bus port stays for dialling by hostname.
                setAddress(
                        dialled,
                        dialled.names.hostname().isEmpty()
                                ? NodeAddress.NONE
                                : new NodeAddress("", 0, 0, dialled.address.busPort()));
            }
            return null;
        }
        if (link.byName) {
            dialled.set(NodeFlags.NO_ADDRESS, false);
            setAddress(dialled, addressOf(link, header));
        }
        return dialled;
    }

    private @Nullable Peer finishHandshake(Link link, Peer dialled, Header header) {
        Peer known = state.find(header.sender());
        if (known != null) {
            remove(dialled);
            if (known != state.myself) {
                relocate(known, addressOf(link, header));
            }
            return null;
        }
        state.bannedUntilMs.remove(header.sender());
        state.rename(dialled, header.sender());
        dialled.set(NodeFlags.HANDSHAKE | NodeFlags.MEET, false);
        dialled.address = addressOf(link, header);
        state.note("Node " + dialled + " joined");
        state.changed();
        outbox.announce();
        return dialled;
    }

    private static NodeAddress addressOf(Link link, Header header) {
        return header.address().ip().isEmpty() ? header.address().withIp(link.remoteIp) : header.address();
    }

    /** Takes in a member's word about a node: one that we do not know yet, or that has moved. */
    void handleRumor(Rumor rumor, @Nullable Peer node) {
        if ((rumor.flags() & (NodeFlags.NO_ADDRESS | NodeFlags.HANDSHAKE)) != 0
                || rumor.address().ip().isEmpty()) {
            return;
        }
        boolean reachable = (rumor.flags() & (NodeFlags.SUSPECT | NodeFlags.FAILED)) == 0;
        if (node == null) {
            if (!state.bannedUntilMs.containsKey(rumor.id())) {
                add(rumor.id(), rumor.address(), rumor.flags() & (NodeFlags.PRIMARY | NodeFlags.FOLLOWER));
                state.changed();
            }
        } else if (reachable && rumor.pingSentSeconds() == 0 && (node.isFailing() || !node.isConnected())) {
            relocate(node, rumor.address());
        }
    }

    private void relocate(Peer node, NodeAddress address) {
        if (address.equals(node.address)) {
            return;
        }
        boolean redial = !address.sameBus(node.address);
        state.note("Node " + node + " is now at " + address);
        node.set(NodeFlags.NO_ADDRESS, false);
        setAddress(node, address);
        if (redial) {
            links.close(node.link);
            node.failedDials = 0;
            links.dial(node);
        }
    }

    void setAddress(Peer node, NodeAddress address) {
        if (!address.equals(node.address)) {
            node.address = address;
            state.slots.rerouteAll();
            state.changed();
        }
    }

    void setNames(Peer node, NodeNames names) {
        if (!names.equals(node.names)) {
            node.names = names;
            state.slots.rerouteAll();
            state.changed();
        }
    }

    /** Follows a FORGET that was given to another member. A node never forgets itself or its own primary. */
    void handleForgotten(NodeId id, long seconds) {
        Peer node = state.find(id);
        if (node != null && node != state.myself && !state.myself.follows(node) && seconds > 0) {
            forget(node, Math.min(seconds, BAN_MS / 1000) * 1000);
        }
    }

    void forget(Peer node, long banMs) {
        state.note("Forgetting node " + node);
        state.bannedUntilMs.put(node.id, state.nowMs + banMs);
        remove(node);
    }

    void remove(Peer node) {
        links.close(node.link);
        links.close(node.inboundLink);
        state.slots.unassignAll(node);
        state.slots.closeMoves(move -> move.other().equals(node.id));
        state.remove(node);
        state.changed();
    }
}
