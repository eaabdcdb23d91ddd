package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.javaoperatorsdk.operator.api.reconciler.Context;
import io.javaoperatorsdk.operator.api.reconciler.ControllerConfiguration;
import io.javaoperatorsdk.operator.api.reconciler.Reconciler;
import io.javaoperatorsdk.operator.api.reconciler.UpdateControl;
import io.javaoperatorsdk.operator.processing.event.ResourceID;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.slotwright.operator.api.BackupStatus.Phase;
import io.slotwright.operator.api.InvalidSpecException;
import io.slotwright.operator.api.RedisBackup;
import io.slotwright.operator.api.RedisBackupSchedule;
import io.slotwright.operator.api.ScheduleSpec;
import io.slotwright.operator.api.ScheduleStatus;
import io.slotwright.operator.schedule.Retention;
import io.slotwright.operator.schedule.Timetable;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jboss.logging.Logger;

/** Creates a schedule's backups when they are due, and deletes those that have had their time. */
@ControllerConfiguration(name = "redisbackupschedule", triggerReconcilerOnAllEvents = true)
final class ScheduleReconciler implements Reconciler<RedisBackupSchedule> {
    private static final Logger LOG = Logger.getLogger("slotwright");
    private static final Duration BUSY_POLL = Duration.ofSeconds(3);
    private static final Duration IDLE_POLL = Duration.ofMinutes(1);
    private static final DateTimeFormatter STAMP =
            DateTimeFormatter.ofPattern("yyyyMMdd-HHmm").withZone(ZoneOffset.UTC);
    private static final String METRIC = "slotwright.backup.schedule.failing";

    private final KubernetesClient client;
    private final MeterRegistry meters;
    private final Set<ResourceID> failing = ConcurrentHashMap.newKeySet();

    ScheduleReconciler(KubernetesClient client, MeterRegistry meters) {
        this.client = client;
        this.meters = meters;
    }

    @Override
    public UpdateControl<RedisBackupSchedule> reconcile(
            RedisBackupSchedule cached, Context<RedisBackupSchedule> context) {
        ResourceID id = ResourceID.fromResource(cached);
        Gauge gauge = Gauge.builder(METRIC, () -> failing.contains(id) ? 1 : 0)
                .description("Whether the schedule is invalid, or its last backup failed")
                .tags(Tags.of("cluster_namespace", id.getNamespace().orElse(""), "schedule", id.getName()))
                .register(meters);
        Duration pause = BUSY_POLL;
        try {
            RedisBackupSchedule schedule = client.resource(cached).get();
            if (schedule == null || schedule.isMarkedForDeletion()) {
                meters.remove(gauge);
                failing.remove(id);
                return UpdateControl.noUpdate();
            }
            pause = round(schedule, Instant.now());
        } catch (RuntimeException e) {
            failing.add(id);
            LOG.warnf("RedisBackupSchedule %s: %s", id.getName(), Events.describe(e));
        }
        return UpdateControl.<RedisBackupSchedule>noUpdate().rescheduleAfter(pause);
    }

    private Duration round(RedisBackupSchedule schedule, Instant now) {
        ScheduleSpec spec = schedule.getSpec();
        List<RedisBackup> backups = backupsOf(schedule);
        ScheduleStatus status = summary(backups);
        status.lastScheduleTime = schedule.getStatus() == null ? null : schedule.getStatus().lastScheduleTime;
        Duration pause = IDLE_POLL;
        try {
            Timetable timetable = Timetable.of(spec);
            Instant next = timetable
                    .after(now)
                    .orElseThrow(() -> new InvalidSpecException("spec.schedule names no day that exists"));
            if (!spec.suspend) {
                boolean busy =
                        backups.stream().anyMatch(backup -> !backup.phase().ended())
                                || startIfDue(schedule, timetable, status, now);
                Retention.expired(backups, spec, now).forEach(this::deleteWithFiles);
                status.nextScheduleTime = next.toString();
                pause = Collections.min(List.of(
                        busy ? BUSY_POLL : IDLE_POLL,
                        Duration.between(now, next).plusMillis(100)));
            }
        } catch (InvalidSpecException e) {
            status.problem = e.getMessage();
        }
        StatusWriter.write(client, schedule, status);
        if (status.problem == null) {
            failing.remove(ResourceID.fromResource(schedule));
        } else {
            failing.add(ResourceID.fromResource(schedule));
        }
        return pause;
    }

    /** Those of another cluster, from before the schedule was edited, are not its to delete. */
    private List<RedisBackup> backupsOf(RedisBackupSchedule schedule) {
        return Retention.newestFirst(client
                .resources(RedisBackup.class)
                .inNamespace(schedule.getMetadata().getNamespace())
                .withLabel(RedisBackupSchedule.LABEL, schedule.getMetadata().getName())
                .list()
                .getItems()
                .stream()
                .filter(backup -> backup.getSpec().cluster.equals(schedule.getSpec().backup.cluster))
                .toList());
    }

    private static ScheduleStatus summary(List<RedisBackup> newestFirst) {
        ScheduleStatus status = new ScheduleStatus();
        status.lastCompleted = newestFirst.stream()
                .filter(backup -> backup.phase() == Phase.Completed)
                .map(backup -> backup.getMetadata().getName())
                .findFirst()
                .orElse(null);
        status.problem = newestFirst.stream()
                .filter(backup -> backup.phase().ended())
                .findFirst()
                .filter(backup -> backup.phase() == Phase.Failed)
                .map(backup -> backup.getMetadata().getName() + " failed: " + backup.getStatus().message)
                .orElse(null);
        return status;
    }

    /** The name comes from the scheduled time, so an operator that dies before it records that makes no second one. */
    private boolean startIfDue(RedisBackupSchedule schedule, Timetable timetable, ScheduleStatus status, Instant now) {
        ObjectMeta meta = schedule.getMetadata();
        Instant since = Instant.parse(Objects.requireNonNullElse(status.lastScheduleTime, meta.getCreationTimestamp()));
        Optional<Instant> due = timetable.due(since, now);
        if (due.isEmpty()) {
            return false;
        }
        RedisBackup backup = new RedisBackup();
        backup.setMetadata(new ObjectMetaBuilder()
                .withNamespace(meta.getNamespace())
                .withName(meta.getName() + "-" + STAMP.format(due.get()))
                .addToLabels(RedisBackupSchedule.LABEL, meta.getName())
                .build());
        backup.setSpec(schedule.getSpec().backup);
        if (client.resource(backup).get() == null) {
            client.resource(backup).create();
        }
        status.lastScheduleTime = due.get().toString();
        return true;
    }

    private void deleteWithFiles(RedisBackup backup) {
        client.resource(backup).patch(PatchContext.of(PatchType.JSON_MERGE), "{\"spec\":{\"whenDeleted\":\"Delete\"}}");
        client.resource(backup).delete();
    }
}
