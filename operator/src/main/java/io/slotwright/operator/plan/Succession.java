package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Member;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Node;
import io.slotwright.operator.observe.Observation.Shard;
import io.slotwright.operator.plan.Plan.Weight;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** The rules by which the operator, in any mode, picks a primary in place of one that does not answer. */
record Succession(Goal goal, Agenda agenda) {
    /**
     * The candidate to promote, or none with a note of what is waited for. Silence proves nothing: only the platform can
     * say that the old primary is gone and that no better copy is about to return.
     *
     * @param hadData whether the old primary served slots, so that an empty heir means a loss
     */
    Optional<Node> heir(Shard shard, List<Node> candidates, boolean hadData) {
        String last = Planner.lastPrimary(goal, shard.index()).orElse("");
        Optional<Node> best = candidates.stream()
                .filter(node -> !node.leaving())
                .max(Comparator.comparing((Node node) -> node.vitals().holdsData())
                        .thenComparingLong(node -> node.vitals().offset())
                        .thenComparing(node -> node.name().equals(last))
                        .thenComparingLong(node -> node.vitals().keys())
                        .thenComparingInt(node -> -node.member().id().index()));
        boolean haveCopy = best.isPresent() && best.get().vitals().holdsData();
        Optional<Member> awaited = shard.members()
                .filter(member -> shard.silent().contains(member)
                        ? mayBeAhead(member, haveCopy)
                        : member.is(Mark.LEAVING) && !haveCopy)
                .findFirst();
        if (awaited.isPresent()) {
            noteUnreachable(shard, awaited.get());
            return Optional.empty();
        }
        if (hadData && !haveCopy && !goal.mayServeEmpty()) {
            noteLost("shard " + shard.index());
            return Optional.empty();
        }
        return best;
    }

    private boolean mayBeAhead(Member silent, boolean haveCopy) {
        return switch (silent.presence()) {
            case RUNNING -> true;
            case STOPPED -> goal.spec().persistence.usesVolume() && !(haveCopy && silent.is(Mark.LONG_STOPPED));
            case BLANK -> false;
        };
    }

    void promote(Shard shard, Node heir, boolean hadData, boolean byVote) {
        Step step = new Step.Promote(heir, byVote);
        if (!goal.status().formed || !hadData) {
            agenda.add(step, Reason.Joining, heir.name() + " becomes the primary of shard " + shard.index());
        } else if (heir.vitals().holdsData()) {
            agenda.announce(step, Reason.FailingOver, heir.name() + " takes over shard " + shard.index());
        } else {
            agenda.add(
                    step,
                    Weight.LOSS,
                    Reason.ShardLost,
                    "no copy of shard " + shard.index() + " is left; " + heir.name() + " serves it empty");
        }
    }

    void noteUnreachable(Shard shard, Member awaited) {
        if (goal.status().formed) {
            agenda.note(
                    Reason.PrimaryUnreachable,
                    "shard " + shard.index() + " has no primary that answers, and " + awaited.name()
                            + " may still run or return with newer data");
        }
    }

    void noteLost(String what) {
        agenda.note(Reason.ShardLost, "no copy of " + what + " is left, and spec.recovery is Wait");
    }
}
