package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStateWaiting;
import io.fabric8.kubernetes.api.model.ContainerStatus;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.slotwright.operator.observe.Member.Mark;
import io.slotwright.operator.observe.Member.Presence;
import java.time.Duration;
import java.time.Instant;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a pod's status proves about its server. A host that has fallen silent leaves its pods' status as it was, so
 * they count as running until somebody who knows better deletes them.
 *
 * @param persistent whether its files outlive it
 */
record PodState(Pod pod, boolean persistent, Instant now) {
    private static final Duration PATIENCE = Duration.ofMinutes(2);
    private static final Duration OVERDUE_AFTER = Duration.ofSeconds(30);
    private static final Set<String> ON_ITS_WAY = Set.of("ContainerCreating", "PodInitializing");

    Presence presence() {
        boolean finished = "Failed".equals(pod.getStatus().getPhase())
                || "Succeeded".equals(pod.getStatus().getPhase());
        if (!finished
                && server().filter(server -> server.getState().getRunning() != null)
                        .isPresent()) {
            return Presence.RUNNING;
        }
        boolean mayReturn = !finished
                && !pod.isMarkedForDeletion()
                && server().flatMap(PodState::lastExit).isPresent();
        return persistent || mayReturn ? Presence.STOPPED : Presence.BLANK;
    }

    Set<Mark> marks() {
        Set<Mark> marks = EnumSet.noneOf(Mark.class);
        Optional<PodCondition> ready = condition("Ready");
        if (ready.filter(condition -> condition.getStatus().equals("True")).isPresent()) {
            marks.add(Mark.READY);
        } else if (longAgo(
                ready.map(PodCondition::getLastTransitionTime)
                        .orElse(pod.getMetadata().getCreationTimestamp()),
                PATIENCE)) {
            marks.add(Mark.LONG_STOPPED);
        }
        if (pod.isMarkedForDeletion()) {
            marks.add(Mark.LEAVING);
            // The timestamp is the end of the grace period, not its start.
            if (longAgo(pod.getMetadata().getDeletionTimestamp(), OVERDUE_AFTER)) {
                marks.add(Mark.OVERDUE);
            }
        }
        String role = pod.getMetadata().getLabels().get(Names.ROLE);
        if (role != null) {
            marks.add(role.equals(Names.PRIMARY) ? Mark.LABELLED_PRIMARY : Mark.LABELLED_FOLLOWER);
        }
        return marks;
    }

    /** Null for a server that has started, or may yet without anyone's help. */
    @Nullable
    String problem() {
        if (server().filter(server -> Boolean.TRUE.equals(server.getStarted())).isPresent()
                || pod.isMarkedForDeletion()) {
            return null;
        }
        return condition("PodScheduled")
                .filter(scheduled -> scheduled.getStatus().equals("False"))
                .map(scheduled -> scheduled.getReason() + ": " + scheduled.getMessage())
                .or(() -> Stream.concat(pod.getStatus().getInitContainerStatuses().stream(), server().stream())
                        .flatMap(container -> trouble(container).stream())
                        .findFirst())
                .or(() -> Optional.of("it is still pending; see the pod's events")
                        .filter(_ -> "Pending".equals(pod.getStatus().getPhase())
                                && longAgo(pod.getMetadata().getCreationTimestamp(), PATIENCE)))
                .orElse(null);
    }

    private static Optional<String> trouble(ContainerStatus container) {
        ContainerStateWaiting waiting = container.getState().getWaiting();
        Optional<ContainerStateTerminated> crash = lastExit(container).filter(exit -> exit.getExitCode() != 0);
        boolean looping =
                container.getRestartCount() > 1 || (waiting != null && "CrashLoopBackOff".equals(waiting.getReason()));
        if (crash.isPresent() && !Boolean.TRUE.equals(container.getReady()) && looping) {
            String lastLine = Objects.requireNonNullElse(crash.get().getMessage(), "")
                    .lines()
                    .reduce("", (earlier, later) -> later.isBlank() ? earlier : later);
            return Optional.of("it keeps ending with %s, code %d. %s"
                    .formatted(crash.get().getReason(), crash.get().getExitCode(), lastLine)
                    .strip());
        }
        if (waiting == null || waiting.getReason() == null || ON_ITS_WAY.contains(waiting.getReason())) {
            return Optional.empty();
        }
        // The kubelet alternates between two reasons for this, which would make status flap.
        return Optional.of(
                waiting.getReason().contains("Image")
                        ? "its image " + container.getImage() + " cannot be pulled"
                        : waiting.getReason() + ": " + waiting.getMessage());
    }

    private static Optional<ContainerStateTerminated> lastExit(ContainerStatus container) {
        return Stream.of(container.getState(), container.getLastState())
                .filter(state -> state != null && state.getTerminated() != null)
                .map(state -> state.getTerminated())
                .findFirst();
    }

    private Optional<ContainerStatus> server() {
        return pod.getStatus().getContainerStatuses().stream()
                .filter(container -> container.getName().equals(Names.NODE))
                .findFirst();
    }

    private Optional<PodCondition> condition(String type) {
        return pod.getStatus().getConditions().stream()
                .filter(condition -> condition.getType().equals(type))
                .findFirst();
    }

    private boolean longAgo(String timestamp, Duration limit) {
        return Instant.parse(timestamp).plus(limit).isBefore(now);
    }
}
