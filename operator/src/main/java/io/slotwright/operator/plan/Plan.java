package io.slotwright.operator.plan;

import io.slotwright.operator.api.ClusterStatus.ShardStatus;
import io.slotwright.operator.api.Reason;
import java.util.List;

/**
 * What to do now, and how things stand.
 *
 * @param findings why the spec is not met; none when it is
 * @param available whether every slot is served
 */
public record Plan(
        List<Action> actions,
        List<Finding> findings,
        boolean available,
        List<ShardStatus> shards,
        int healthyNodes,
        int wantedNodes,
        int slotsToMove) {

    /** Something that is done or waited for, in words for the status. */
    public record Finding(Reason reason, String message) {}

    /** A step, and why it is taken. */
    public record Action(Step step, Finding why, Weight weight) {}

    /** How much a person wants to hear of an action. */
    public enum Weight {
        ROUTINE,
        NOTABLE,
        /** It gives up on data of which no copy is left. */
        LOSS
    }
}
