package io.slotwright.operator.act;

import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.Mode;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.observe.Observation;
import io.slotwright.operator.observe.Observer;
import io.slotwright.operator.plan.Goal;
import io.slotwright.operator.plan.Plan;
import io.slotwright.operator.plan.Plan.Action;
import io.slotwright.operator.plan.Plan.Finding;
import io.slotwright.operator.plan.Plan.Weight;
import io.slotwright.operator.plan.Planner;
import io.slotwright.operator.plan.Step;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Observes a cluster, plans, acts and reports, once. Nothing is carried from one round to the next but the status. */
public final class Round {
    /** How the round ended, and how long the next may wait if nothing else happens. */
    public record Outcome(ClusterStatus status, Observation seen, Duration pause) {}

    private final Goal goal;
    private final long generation;
    private final Platform platform;
    private final Queue<Finding> failures = new ConcurrentLinkedQueue<>();
    private ClusterStatus status;

    private Round(Goal goal, long generation, Platform platform) {
        this.goal = goal;
        this.generation = generation;
        this.platform = platform;
        this.status = goal.status();
    }

    public static Outcome run(Goal goal, long generation, Platform platform) {
        return new Round(goal, generation, platform).run();
    }

    private Outcome run() {
        Observation seen = observe();
        Plan plan = Planner.plan(goal, seen);
        if (!plan.actions().isEmpty() && platform.bypassCache()) {
            seen = observe();
            plan = Planner.plan(goal, seen);
        }
        // Once acted on, a loss leaves no trace to report, so it is put on record first.
        if (plan.actions().stream().anyMatch(action -> action.weight() == Weight.LOSS)) {
            report(plan);
        }
        act(plan.actions());
        report(plan);
        return new Outcome(status, seen, pause(plan));
    }

    private Observation observe() {
        return Observer.observe(goal.name(), platform.inventory(), platform.connector());
    }

    private void act(List<Action> actions) {
        for (Action action : actions) {
            if (action.step() instanceof Step.OnPlatform step) {
                attempt(action, () -> platform.take(step));
            }
        }
        Actor actor = new Actor(goal.name(), platform.connector());
        try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
            for (Action action : actions) {
                if (action.step() instanceof Step.OnNode step) {
                    threads.execute(() -> attempt(action, () -> actor.take(step)));
                }
            }
        }
        for (Action action : actions) {
            Finding why = action.why();
            if (action.weight() == Weight.LOSS) {
                platform.announce("DataLost", why.message(), true);
            } else if (action.weight() == Weight.NOTABLE && failures.isEmpty()) {
                platform.announce(why.reason().name(), why.message(), false);
            }
        }
    }

    private void attempt(Action action, Runnable step) {
        try {
            step.run();
        } catch (RuntimeException e) {
            failures.add(new Finding(Reason.StepFailed, action.why().message() + ": " + e.getMessage()));
        }
    }

    private void report(Plan plan) {
        List<Finding> findings = new ArrayList<>(plan.findings());
        failures.stream().sorted(Comparator.comparing(Finding::message)).forEach(findings::add);
        ClusterStatus next = Statuses.after(status, plan, findings, generation, Instant.now());
        if (Statuses.same(status, next)) {
            return;
        }
        platform.report(next);
        String trouble = Statuses.message(next, ClusterStatus.DEGRADED);
        if (next.holds(ClusterStatus.DEGRADED)
                && !firstOf(trouble).equals(firstOf(Statuses.message(status, ClusterStatus.DEGRADED)))) {
            platform.announce(next.state, trouble, true);
        } else if (next.holds(ClusterStatus.READY) && !status.holds(ClusterStatus.READY)) {
            platform.announce(next.state, Statuses.message(next, ClusterStatus.READY), false);
        }
        status = next;
    }

    /** Further pods that join the same trouble are no news. */
    private static String firstOf(String messages) {
        return messages.split("; ", 2)[0];
    }

    /** A failover raises no event on the platform, so even an idle cluster is looked at again. */
    private Duration pause(Plan plan) {
        if (!failures.isEmpty()) {
            return Duration.ofSeconds(1);
        }
        if (plan.actions().stream()
                .anyMatch(action -> action.step() instanceof Step.Move || action.step() instanceof Step.HandOver)) {
            return Duration.ofMillis(1);
        }
        // An import may last for days.
        if (plan.actions().isEmpty()
                && Set.of(Reason.Bootstrapping.name(), Reason.BootstrapFailed.name())
                        .contains(status.state)) {
            return Duration.ofSeconds(2);
        }
        if (!plan.actions().isEmpty() || status.holds(ClusterStatus.PROGRESSING)) {
            // Gossip takes milliseconds, so work that is getting somewhere is followed closely, and a wait is not.
            boolean advancing = !Statuses.same(status, goal.status());
            return Duration.ofMillis(status.holds(ClusterStatus.DEGRADED) ? 1000 : advancing ? 30 : 400);
        }
        // Outside cluster mode the Service follows the primary only as fast as we look.
        return Duration.ofSeconds(goal.spec().mode == Mode.Cluster && !status.holds(ClusterStatus.DEGRADED) ? 5 : 2);
    }
}
