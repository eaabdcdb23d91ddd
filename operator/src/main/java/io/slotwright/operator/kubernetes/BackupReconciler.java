package io.slotwright.operator.kubernetes;

import static java.util.Objects.requireNonNull;

import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.javaoperatorsdk.operator.api.reconciler.Cleaner;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.DeleteControl;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.slotwright.operator.api.BackupSpec;
import io.slotwright.operator.api.BackupStatus;
import io.slotwright.operator.api.BackupStatus.Phase;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.Persistence;
import io.slotwright.operator.api.RedisBackup;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.transfer.Outcome;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;
import java.util.function.Consumer;
import org.jboss.logging.Logger;
import org.jspecify.annotations.Nullable;

/**
 * Runs each RedisBackup as a Job, which goes on without the operator, and records how it ended. What a failed or
 * deleted backup left in the storage is removed by a second Job. It never throws, so no limit on retries applies.
 */
@ControllerConfiguration(name = "redisbackup", finalizerName = "slotwright.io/backup-files")
final class BackupReconciler implements Reconciler<RedisBackup>, Cleaner<RedisBackup> {
    private static final Logger LOG = Logger.getLogger("slotwright");
    private static final Duration POLL = Duration.ofSeconds(2);
    private static final Duration SLOW_POLL = Duration.ofSeconds(10);
    private static final Duration CLEANUP_RETRY = Duration.ofSeconds(20);

    /** Storage that is gone for good must not keep a resource, or its namespace, for ever. */
    private static final Duration DELETION_PATIENCE = Duration.ofHours(1);

    private final KubernetesClient client;
    private final Site site;

    BackupReconciler(KubernetesClient client, Site site) {
        this.client = client;
        this.site = site;
    }

    @Override
    public UpdateControl<RedisBackup> reconcile(RedisBackup cached, Context<RedisBackup> context) {
        Duration pause = SLOW_POLL;
        try {
            RedisBackup backup = client.resource(cached).get();
            if (backup == null || advance(backup)) {
                return UpdateControl.noUpdate();
            }
            pause = backup.phase() == Phase.Failed ? SLOW_POLL : POLL;
        } catch (RuntimeException e) {
            LOG.warnf("RedisBackup %s: %s", cached.getMetadata().getName(), Events.describe(e));
        }
        return UpdateControl.<RedisBackup>noUpdate().rescheduleAfter(pause);
    }

    /** Tells whether nothing is left to do. */
    private boolean advance(RedisBackup backup) {
        TransferJob job = new TransferJob(client, backup, "backup");
        if (!backup.phase().ended()) {
            run(backup, job);
        }
        if (!backup.phase().ended()) {
            return false;
        }
        job.delete();
        if (backup.phase() == Phase.Completed || Boolean.TRUE.equals(backup.getStatus().cleanedUp)) {
            return true;
        }
        if (job.exists() || !removeFiles(backup)) {
            return false;
        }
        update(backup, status -> status.cleanedUp = true);
        return true;
    }

    private void run(RedisBackup backup, TransferJob job) {
        Optional<Outcome> outcome = job.outcome();
        int timeout = backup.getSpec().timeoutSeconds;
        if (outcome.isPresent()) {
            end(backup, outcome.get());
        } else if (backup.created().plusSeconds(timeout).isBefore(Instant.now())) {
            String last = backup.getStatus() == null ? "" : ": " + backup.getStatus().message;
            end(backup, Outcome.of(Outcome.Kind.FAILED, "not complete after " + timeout + " s" + last));
        } else if (job.exists()) {
            show(backup, Phase.Running, job.hindrance().orElse("copying the shards"));
        } else {
            try {
                start(backup, job);
            } catch (InvalidSpecException | KubernetesClientException e) {
                show(backup, Phase.Pending, Events.describe(e));
            }
        }
    }

    private void start(RedisBackup backup, TransferJob job) {
        BackupSpec spec = backup.getSpec();
        String namespace = backup.getMetadata().getNamespace();
        RedisCluster cluster = client.resources(RedisCluster.class)
                .inNamespace(namespace)
                .withName(spec.cluster)
                .get();
        Optional<String> obstacle = obstacle(cluster);
        if (obstacle.isPresent()) {
            show(backup, Phase.Pending, "the RedisCluster " + spec.cluster + " " + obstacle.get());
            return;
        }
        String folder = String.join("/", namespace, spec.cluster, TransferJob.shortName(backup));
        String path = pathOf(backup).orElse(spec.prefix == null ? folder : spec.prefix + "/" + folder);
        PodTemplateSpec pod =
                pod(backup, "backup", path).nodesOf(requireNonNull(cluster)).template(spec.podTemplate);
        // On record before anything is written, so that nothing can be left where nobody looks.
        update(backup, status -> status.path = path);
        job.create(pod, spec.retries, "", true);
        show(backup, Phase.Running, "copying the shards");
    }

    private static Optional<String> obstacle(@Nullable RedisCluster cluster) {
        if (cluster == null) {
            return Optional.of("does not exist");
        }
        ClusterStatus status = cluster.getStatus();
        if (status == null || !status.holds(ClusterStatus.AVAILABLE)) {
            return Optional.of("is not Available");
        }
        if (status.bootstrap != null && !status.bootstrap.phase().ended()) {
            return Optional.of("is still being restored or imported");
        }
        return status.resharding == null ? Optional.empty() : Optional.of("is moving slots");
    }

    private TransferPod pod(RedisBackup backup, String command, String path) {
        return new TransferPod(site, new Secrets(client, backup.getMetadata().getNamespace()), command)
                .storage(backup.getSpec().storage, false)
                .option("path", path);
    }

    private static Optional<String> pathOf(RedisBackup backup) {
        return Optional.ofNullable(backup.getStatus()).map(status -> status.path);
    }

    private void end(RedisBackup backup, Outcome outcome) {
        boolean completed = outcome.kind() == Outcome.Kind.DONE;
        update(backup, status -> {
            status.phase = completed ? Phase.Completed : Phase.Failed;
            status.message = outcome.message();
            status.endTime = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
            status.bytes = outcome.bytes() > 0 ? outcome.bytes() : null;
            status.cleanedUp = completed ? null : false;
        });
        new Events(client, backup).announce("Backup" + backup.phase(), outcome.message(), !completed);
    }

    private void show(RedisBackup backup, Phase phase, String message) {
        update(backup, status -> {
            status.phase = phase;
            status.message = message;
        });
    }

    private void update(RedisBackup backup, Consumer<BackupStatus> change) {
        BackupStatus status = backup.getStatus() == null
                ? new BackupStatus()
                : client.getKubernetesSerialization().clone(backup.getStatus());
        change.accept(status);
        StatusWriter.write(client, backup, status);
    }

    /** Tells whether they are gone. It keeps trying, since the storage may be what made the backup fail. */
    private boolean removeFiles(RedisBackup backup) {
        Optional<String> path = pathOf(backup);
        if (path.isEmpty()) {
            return true;
        }
        TransferJob job = new TransferJob(client, backup, "cleanup");
        if (!job.exists()) {
            job.create(pod(backup, "delete-backup", path.get()).template(backup.getSpec().podTemplate), 0, "", false);
            return false;
        }
        boolean removed = job.outcome()
                .filter(outcome -> outcome.kind() == Outcome.Kind.DONE)
                .isPresent();
        if (removed
                || job.failedAt()
                        .filter(at -> at.plus(CLEANUP_RETRY).isBefore(Instant.now()))
                        .isPresent()) {
            job.delete();
        }
        return removed;
    }

    @Override
    public DeleteControl cleanup(RedisBackup cached, Context<RedisBackup> context) {
        try {
            RedisBackup backup = client.resource(cached).get();
            if (backup == null || mayGo(backup)) {
                return DeleteControl.defaultDelete();
            }
        } catch (RuntimeException e) {
            LOG.warnf("RedisBackup %s: %s", cached.getMetadata().getName(), Events.describe(e));
        }
        return DeleteControl.noFinalizerRemoval().rescheduleAfter(POLL);
    }

    private boolean mayGo(RedisBackup backup) {
        boolean kept =
                backup.phase() == Phase.Completed && backup.getSpec().whenDeleted == Persistence.Retention.Retain;
        if (kept || pathOf(backup).isEmpty() || Boolean.TRUE.equals(backup.getStatus().cleanedUp)) {
            return true;
        }
        Instant deleted = Instant.parse(backup.getMetadata().getDeletionTimestamp());
        if (deleted.plus(DELETION_PATIENCE).isBefore(Instant.now())) {
            new TransferJob(client, backup, "cleanup").delete();
            return giveUp(backup, "the storage was out of reach for an hour");
        }
        TransferJob job = new TransferJob(client, backup, "backup");
        job.delete();
        try {
            return !job.exists() && removeFiles(backup);
        } catch (InvalidSpecException gone) {
            return giveUp(backup, String.valueOf(gone.getMessage()));
        } catch (KubernetesClientException e) {
            if (Events.describe(e).contains("because it is being terminated")) {
                return giveUp(backup, "the namespace is being deleted");
            }
            throw e;
        }
    }

    private boolean giveUp(RedisBackup backup, String why) {
        new Events(client, backup)
                .announce("FilesLeft", backup.getStatus().path + " stays in the storage: " + why, true);
        return true;
    }
}
