package io.slotwright.operator.api;

/**
 * Why a cluster is not as its spec asks. When several hold, conditions name the first in this order. Each has an entry
 * in docs/runbook.md.
 */
public enum Reason {
    Paused(Kind.RESTING),
    Hibernated(Kind.RESTING),
    InvalidSpec(Kind.FAULT),
    ReconcileFailed(Kind.FAULT),
    ShardLost(Kind.FAULT),
    PrimaryUnreachable(Kind.FAULT),
    FailingOver(Kind.FAULT),
    PodStuck(Kind.FAULT),
    NodeFailed(Kind.FAULT),
    NodesApart(Kind.FAULT),
    ScaleInDoesNotFit(Kind.FAULT),
    VolumeNotGrown(Kind.FAULT),
    StepFailed(Kind.FAULT),
    BootstrapFailed(Kind.FAULT),
    Hibernating(Kind.WORK),
    Resharding(Kind.WORK),
    Restarting(Kind.WORK),
    Scaling(Kind.WORK),
    NodeStarting(Kind.WORK),
    Joining(Kind.WORK),
    FollowerSyncing(Kind.WORK),
    Configuring(Kind.WORK),
    BalancingPrimaries(Kind.WORK),
    Bootstrapping(Kind.WORK);

    /** Which condition a reason raises: a fault Degraded, work Progressing, and rest neither. */
    public enum Kind {
        FAULT,
        WORK,
        RESTING
    }

    private final Kind kind;

    Reason(Kind kind) {
        this.kind = kind;
    }

    public Kind kind() {
        return kind;
    }
}
