package io.slotwright.operator.plan;

import io.slotwright.operator.api.Reason;
import io.slotwright.operator.plan.Plan.Action;
import io.slotwright.operator.plan.Plan.Finding;
import io.slotwright.operator.plan.Plan.Weight;
import java.util.ArrayList;
import java.util.List;

/** A plan in the making. Nothing is done or waited for without a reason that status can show. */
final class Agenda {
    final List<Action> actions = new ArrayList<>();
    final List<Finding> findings = new ArrayList<>();
    int slotsToMove;

    void add(Step step, Reason reason, String message) {
        add(step, Weight.ROUTINE, reason, message);
    }

    void announce(Step step, Reason reason, String message) {
        add(step, Weight.NOTABLE, reason, message);
    }

    void add(Step step, Weight weight, Reason reason, String message) {
        Finding why = new Finding(reason, message);
        actions.add(new Action(step, why, weight));
        findings.add(why);
    }

    void note(Reason reason, String message) {
        findings.add(new Finding(reason, message));
    }

    /** Runs a phase, and tells whether it had nothing to do or to wait for. */
    boolean quiet(Runnable phase) {
        int before = findings.size();
        phase.run();
        return findings.size() == before;
    }

    /** Runs a phase, and tells whether it added a step. */
    boolean acts(Runnable phase) {
        int before = actions.size();
        phase.run();
        return actions.size() > before;
    }
}
