package io.slotwright.node.cluster;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One bus packet, decoded. Immutable, so one instance may go to many links. */
public record Message(MessageType type, Header header, Body body) {
    /** What follows the header. */
    public sealed interface Body {}

    /** The body of votes, vote requests and handover starts. */
    public record Empty() implements Body {}

    /** The body of PING, PONG and MEET. */
    public record Gossip(List<Rumor> rumors, Extensions extensions) implements Body {}

    /** The sender's view of one other node. Times are in Unix seconds. */
    public record Rumor(NodeId id, long pingSentSeconds, long pongReceivedSeconds, NodeAddress address, int flags) {}

    /**
     * The optional parts of gossip.
     *
     * @param forgotten ids that must not be added again, with the seconds that this still holds
     * @param moves the sender's open slot moves, sent only to its own followers
     */
    public record Extensions(
            NodeNames names, @Nullable NodeId shardId, Map<NodeId, Long> forgotten, List<OpenMove> moves) {}

    /** A majority agrees that this node is down. */
    public record Failure(NodeId node) implements Body {}

    /** Corrects a node that claims slots which have a newer owner. */
    public record Update(NodeId owner, long configEpoch, SlotSet slots) implements Body {}

    /** A pub/sub message. Nobody changes the arrays after construction. */
    public static final class Publication implements Body {
        private final byte[] channel;
        private final byte[] payload;

        public Publication(byte[] channel, byte[] payload) {
            this.channel = channel;
            this.payload = payload;
        }

        public byte[] channel() {
            return channel;
        }

        public byte[] payload() {
            return payload;
        }
    }
}
