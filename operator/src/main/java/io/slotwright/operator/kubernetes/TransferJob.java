package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.ContainerStateTerminated;
import io.fabric8.kubernetes.api.model.ContainerStateWaiting;
import io.fabric8.kubernetes.api.model.DeletionPropagation;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Pod;
import io.fabric8.kubernetes.api.model.PodCondition;
import io.fabric8.kubernetes.api.model.PodStatus;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.Job;
import io.fabric8.kubernetes.api.model.batch.v1.JobBuilder;
import io.fabric8.kubernetes.api.model.batch.v1.JobCondition;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.slotwright.operator.transfer.Outcome;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The one Job that does a certain thing for a resource, as the API server has it now. */
final class TransferJob {
    /** Of the Job and its pods: the uid of the resource that they work for. */
    static final String FOR_UID = "slotwright.io/for-uid";

    private static final int MAX_NAME_CHARS = 40;
    private static final int MAX_MESSAGE_CHARS = 600;
    private static final int ORPHAN_TTL_SECONDS = 3600;

    private final KubernetesClient client;
    private final HasMetadata subject;
    private final String name;
    private final @Nullable Job job;

    TransferJob(KubernetesClient client, HasMetadata subject, String purpose) {
        this.client = client;
        this.subject = subject;
        name = shortName(subject) + "-" + purpose;
        job = resource().get();
    }

    /** Differs between two resources that had the same name. */
    static String shortName(HasMetadata subject) {
        String name = subject.getMetadata().getName().replace('.', '-');
        return name.substring(0, Math.min(name.length(), MAX_NAME_CHARS)) + "-"
                + subject.getMetadata().getUid().substring(0, 8);
    }

    private Resource<Job> resource() {
        return client.batch()
                .v1()
                .jobs()
                .inNamespace(subject.getMetadata().getNamespace())
                .withName(name);
    }

    boolean exists() {
        return job != null;
    }

    boolean leaving() {
        return job != null && job.isMarkedForDeletion();
    }

    /** What it was made from; see {@link #create}. */
    String revision() {
        return job == null ? "" : job.getMetadata().getAnnotations().getOrDefault(Names.REVISION, "");
    }

    /** A Job that has to outlive its resource gets no owner, and is collected by age instead. */
    void create(PodTemplateSpec pod, int retries, String revision, boolean owned) {
        Map<String, String> labels = Map.of(
                Names.MANAGED_BY, Names.OPERATOR, FOR_UID, subject.getMetadata().getUid());
        Job wanted = new JobBuilder()
                .withNewMetadata()
                .withNamespace(subject.getMetadata().getNamespace())
                .withName(name)
                .withLabels(labels)
                .addToAnnotations(Names.REVISION, revision)
                .endMetadata()
                .withNewSpec()
                .withBackoffLimit(retries)
                // Two pods must never write at once.
                .withPodReplacementPolicy("Failed")
                .withTtlSecondsAfterFinished(owned ? null : ORPHAN_TTL_SECONDS)
                .withTemplate(new PodTemplateSpecBuilder(pod)
                        .editOrNewMetadata()
                        .addToLabels(labels)
                        .endMetadata()
                        .build())
                .endSpec()
                .build();
        if (owned) {
            wanted.addOwnerReference(subject).setController(true);
        }
        client.resource(wanted).create();
    }

    /** The Job stays until its pods are gone, so once it no longer exists nothing of it runs. */
    void delete() {
        if (job != null && !job.isMarkedForDeletion()) {
            resource().withPropagationPolicy(DeletionPropagation.FOREGROUND).delete();
        }
    }

    Duration age(Instant now) {
        return job == null
                ? Duration.ZERO
                : Duration.between(Instant.parse(job.getMetadata().getCreationTimestamp()), now);
    }

    Optional<Instant> failedAt() {
        return condition("Failed").map(failed -> Instant.parse(failed.getLastTransitionTime()));
    }

    /** Present once it has ended. A Job that is being deleted has no say. */
    Optional<Outcome> outcome() {
        if (leaving()) {
            return Optional.empty();
        }
        if (condition("Complete").isPresent()) {
            return Optional.of(lastWords(pods())
                    .filter(said -> said.kind() != Outcome.Kind.FAILED)
                    .orElse(Outcome.of(Outcome.Kind.DONE, "done")));
        }
        return condition("Failed")
                .map(failed -> Outcome.of(
                        Outcome.Kind.FAILED,
                        lastWords(pods()).map(Outcome::message).orElse("its pod was stopped")));
    }

    /** Why its pod cannot start, or why the one before failed. */
    Optional<String> hindrance() {
        List<Pod> pods = pods();
        if (pods.isEmpty()) {
            return age(Instant.now()).toSeconds() < 30
                    ? Optional.empty()
                    : Optional.of("the Job " + name + " has no pod; its events say why");
        }
        PodStatus newest = pods.getFirst().getStatus();
        Stream<String> unscheduled = newest.getConditions().stream()
                .filter(each -> each.getType().equals("PodScheduled")
                        && each.getStatus().equals("False"))
                .map(PodCondition::getMessage);
        Stream<String> waiting = newest.getContainerStatuses().stream()
                .flatMap(container -> Stream.ofNullable(container.getState().getWaiting()))
                .map(ContainerStateWaiting::getMessage);
        return Stream.concat(unscheduled, waiting)
                .filter(Objects::nonNull)
                .findFirst()
                .map(why -> "its pod cannot start: " + why)
                .or(() -> lastWords(pods)
                        .filter(said -> said.kind() == Outcome.Kind.FAILED)
                        .map(said -> "an attempt failed: " + said.message()));
    }

    private Optional<JobCondition> condition(String type) {
        return Optional.ofNullable(job).map(Job::getStatus).stream()
                .flatMap(status -> status.getConditions().stream())
                .filter(each -> each.getType().equals(type) && each.getStatus().equals("True"))
                .findFirst();
    }

    /** The newest first. */
    private List<Pod> pods() {
        return job == null
                ? List.of()
                : client
                        .pods()
                        .inNamespace(job.getMetadata().getNamespace())
                        .withLabel(
                                "batch.kubernetes.io/controller-uid",
                                job.getMetadata().getUid())
                        .list()
                        .getItems()
                        .stream()
                        .sorted(Comparator.comparing(
                                        (Pod pod) -> pod.getMetadata().getCreationTimestamp())
                                .reversed())
                        .toList();
    }

    private static Optional<Outcome> lastWords(List<Pod> pods) {
        return pods.stream()
                .flatMap(pod -> pod.getStatus().getContainerStatuses().stream())
                .filter(container -> container.getName().equals(TransferPod.CONTAINER))
                .flatMap(container -> Stream.ofNullable(container.getState().getTerminated()))
                .findFirst()
                .map(TransferJob::outcomeOf);
    }

    /** A process that was killed or crashed leaves the end of its log instead. */
    private static Outcome outcomeOf(ContainerStateTerminated end) {
        String words = Objects.requireNonNullElse(end.getMessage(), "").strip();
        String tail = words.substring(Math.max(0, words.length() - MAX_MESSAGE_CHARS / 2));
        return Outcome.parse(words)
                .filter(said -> said.kind() != null && said.message() != null)
                .orElseGet(() -> Outcome.of(
                        Outcome.Kind.FAILED,
                        "its pod ended with %s, status %d %s"
                                .formatted(end.getReason(), end.getExitCode(), tail)
                                .strip()));
    }
}
