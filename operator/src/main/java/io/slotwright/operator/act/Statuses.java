package io.slotwright.operator.act;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.api.model.ConditionBuilder;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.ClusterStatus.DataLoss;
import io.slotwright.operator.api.ClusterStatus.Resharding;
import io.slotwright.operator.api.Reason;
import io.slotwright.operator.api.Reason.Kind;
import io.slotwright.operator.plan.Plan;
import io.slotwright.operator.plan.Plan.Finding;
import io.slotwright.operator.plan.Plan.Weight;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** Turns a plan into a status. Equal plans give equal statuses, so an idle cluster causes no write. */
public final class Statuses {
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final int MAX_FINDINGS_SHOWN = 3;
    private static final int MAX_FINDING_CHARS = 320;

    private final ClusterStatus before;
    private final long generation;
    private final String now;

    private Statuses(ClusterStatus before, long generation, Instant now) {
        this.before = before;
        this.generation = generation;
        this.now = now.truncatedTo(ChronoUnit.SECONDS).toString();
    }

    public static ClusterStatus after(
            ClusterStatus before, Plan plan, List<Finding> findings, long generation, Instant now) {
        Statuses statuses = new Statuses(before, generation, now);
        ClusterStatus status = statuses.withConditions(plan.available(), findings);
        status.replicas = plan.shards().size();
        status.shards = plan.shards();
        status.readyNodes = plan.healthyNodes() + "/" + plan.wantedNodes();
        status.formed = before.formed || plan.available();
        int left = plan.slotsToMove();
        int total = Math.max(left, before.resharding == null ? 0 : before.resharding.total());
        status.resharding = left == 0 ? null : new Resharding(left, total, (total - left) + "/" + total);
        plan.actions().stream()
                .filter(action -> action.weight() == Weight.LOSS)
                .map(action -> action.why().message())
                .reduce((first, second) -> first + "; " + second)
                .ifPresent(message -> status.lastDataLoss = new DataLoss(statuses.now, message));
        return status;
    }

    /** The status of a round that could not even look at the nodes. */
    public static ClusterStatus failed(ClusterStatus before, String message, long generation, Instant now) {
        return new Statuses(before, generation, now)
                .withConditions(
                        before.holds(ClusterStatus.AVAILABLE), List.of(new Finding(Reason.ReconcileFailed, message)));
    }

    public static boolean same(ClusterStatus first, ClusterStatus second) {
        return JSON.valueToTree(first).equals(JSON.valueToTree(second));
    }

    public static String message(ClusterStatus status, String condition) {
        return status.condition(condition).map(Condition::getMessage).orElse("");
    }

    private ClusterStatus withConditions(boolean available, List<Finding> unsorted) {
        List<Finding> findings =
                unsorted.stream().sorted(Comparator.comparing(Finding::reason)).toList();
        boolean resting = !ofKind(findings, Kind.RESTING).isEmpty();
        ClusterStatus status = JSON.convertValue(JSON.valueToTree(before), ClusterStatus.class);
        status.observedGeneration = generation;
        status.state =
                findings.isEmpty() ? "Ready" : findings.getFirst().reason().name();
        status.conditions = List.of(
                condition(
                        ClusterStatus.AVAILABLE,
                        true,
                        available ? List.of() : findings,
                        "Serving",
                        "every slot is served"),
                condition(ClusterStatus.READY, true, findings, "SpecMet", "the spec is met"),
                condition(
                        ClusterStatus.PROGRESSING,
                        false,
                        resting ? List.of() : ofKind(findings, Kind.WORK),
                        "Idle",
                        "nothing is under way"),
                condition(ClusterStatus.DEGRADED, false, ofKind(findings, Kind.FAULT), "Healthy", "nothing is broken"));
        return status;
    }

    private static List<Finding> ofKind(List<Finding> findings, Kind kind) {
        return findings.stream().filter(each -> each.reason().kind() == kind).toList();
    }

    /** A condition has its usual value, reason and message unless there are findings against it. */
    private Condition condition(String type, boolean usually, List<Finding> against, String reason, String message) {
        boolean holds = usually == against.isEmpty();
        String since = before.condition(type)
                .filter(old -> before.holds(type) == holds)
                .map(Condition::getLastTransitionTime)
                .orElse(now);
        return new ConditionBuilder()
                .withType(type)
                .withStatus(holds ? "True" : "False")
                .withReason(
                        against.isEmpty() ? reason : against.getFirst().reason().name())
                .withMessage(against.isEmpty() ? message : summary(against))
                .withObservedGeneration(generation)
                .withLastTransitionTime(since)
                .build();
    }

    private static String summary(List<Finding> findings) {
        List<String> messages =
                findings.stream().map(Finding::message).distinct().toList();
        int more = messages.size() - MAX_FINDINGS_SHOWN;
        return messages.stream()
                .limit(MAX_FINDINGS_SHOWN)
                .map(text -> text.length() > MAX_FINDING_CHARS ? text.substring(0, MAX_FINDING_CHARS) + "..." : text)
                .collect(Collectors.joining("; ", "", more > 0 ? "; and " + more + " more" : ""));
    }
}
