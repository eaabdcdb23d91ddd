package io.slotwright.operator.plan;

import io.slotwright.operator.link.Connector.Login;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Slots;
import io.slotwright.operator.settings.Acl;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One bounded thing to do. The steps of a plan do not depend on each other, and any may be cut short or repeated: the
 * next round plans from whatever it finds.
 */
public sealed interface Step {
    /** A step that the platform takes. */
    sealed interface OnPlatform extends Step {}

    /** A step that is a few commands to one node. */
    sealed interface OnNode extends Step {
        Node node();
    }

    /** Runs so many members of a shard, creating it if need be. The highest numbers go first. */
    record Resize(int shard, int size) implements OnPlatform {}

    /** Marks a drained shard as on its way out. */
    record Retire(int shard) implements OnPlatform {}

    /** Removes a shard that has no members left. */
    record Remove(int shard) implements OnPlatform {}

    /** Replaces a member by one made from the current spec. With force, it does not wait for the old one to end. */
    record Restart(Member member, boolean force) implements OnPlatform {}

    /** Sends the primary's clients to a member, or the followers' clients. */
    record Label(Member member, boolean primary) implements OnPlatform {}

    record Meet(Node node, Node other) implements OnNode {}

    record Follow(Node node, Node leader) implements OnNode {}

    /** Makes a follower lead in place of a primary that is gone; by vote, or on the operator's word alone. */
    record Promote(Node node, boolean byVote) implements OnNode {}

    /** Makes a follower lead in place of a live primary, losing no write. A sentinel does it, where there is one. */
    record HandOver(Node node, Node leader, @Nullable Node sentinel) implements OnNode {}

    /** Closes the connections of clients that took a node for the primary. */
    record Disconnect(Node node) implements OnNode {}

    /** Takes slots that nobody serves. */
    record Claim(Node node, Slots slots) implements OnNode {}

    /** Moves slots with their keys to the target, as many as time allows. It finishes half-moved slots too. */
    record Move(Node node, Node target, Slots slots) implements OnNode {}

    /** Clears the marks of a move that nobody is receiving. */
    record Stabilize(Node node, Slots slots) implements OnNode {}

    record Forget(Node node, List<String> ids) implements OnNode {}

    record Configure(Node node, Map<String, String> options) implements OnNode {}

    record SetUsers(Node node, Acl acl) implements OnNode {}

    record Monitor(
            Node node,
            Node leader,
            int quorum,
            long downAfterMs,
            @Nullable Login login) implements OnNode {}

    record Unmonitor(Node node) implements OnNode {}

    /** Makes a sentinel drop the followers and sentinels that it knows, and find the living ones again. */
    record Rediscover(Node node) implements OnNode {}
}
