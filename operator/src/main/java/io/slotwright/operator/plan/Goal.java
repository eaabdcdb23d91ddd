package io.slotwright.operator.plan;

import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.link.Connector.Login;
import io.slotwright.operator.plan.Plan.Finding;
import io.slotwright.operator.settings.Acl;
import io.slotwright.operator.settings.Settings;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a cluster should be.
 *
 * @param users who may log in; null where the operator does not manage that
 * @param troubles what went wrong in making the goal and the objects around the members
 * @param status what was last reported, which is all that outlives a round
 */
public record Goal(
        String name,
        ClusterSpec spec,
        Settings settings,
        @Nullable Users users,
        List<Finding> troubles,
        ClusterStatus status) {

    /** The users of the data nodes, those of the sentinels, and the one as which sentinels watch the nodes. */
    public record Users(Acl nodes, Acl sentinels, Login watcher) {}

    int shardSize() {
        return 1 + spec.followersPerShard;
    }

    /** A cluster whose spec cannot be followed is still repaired, but not changed. */
    boolean mayChange() {
        return troubles.stream()
                .noneMatch(each -> each.reason() == Reason.InvalidSpec || each.reason() == Reason.ReconcileFailed);
    }

    /** Whether slots may be served again without their keys. Before the cluster has formed, there are none to lose. */
    boolean mayServeEmpty() {
        return !status.formed || spec.recovery == ClusterSpec.Recovery.ServeEmpty;
    }
}
