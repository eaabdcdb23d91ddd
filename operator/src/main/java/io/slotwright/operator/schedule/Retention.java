package io.slotwright.operator.schedule;

import io.slotwright.operator.api.BackupStatus.Phase;
import io.slotwright.operator.api.RedisBackup;
import io.slotwright.operator.api.ScheduleSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Which of a schedule's backups have had their time. */
public final class Retention {
    /** Enough to see what went wrong. */
    private static final int KEPT_FAILURES = 3;

    private Retention() {}

    /** Those that are not being deleted, the newest first. */
    public static List<RedisBackup> newestFirst(List<RedisBackup> backups) {
        return backups.stream()
                .filter(backup -> !backup.isMarkedForDeletion())
                .sorted(Comparator.comparing(RedisBackup::created)
                        .thenComparing(backup -> backup.getMetadata().getName())
                        .reversed())
                .toList();
    }

    /** Never the newest completed one, however old it is and however many have failed since. */
    public static List<RedisBackup> expired(List<RedisBackup> backups, ScheduleSpec spec, Instant now) {
        Instant oldest = spec.maxAgeDays == null ? Instant.MIN : now.minus(Duration.ofDays(spec.maxAgeDays));
        List<RedisBackup> expired = new ArrayList<>();
        int completed = 0;
        int failed = 0;
        for (RedisBackup backup : newestFirst(backups)) {
            if (backup.phase() == Phase.Completed) {
                completed++;
                if (completed > 1
                        && (completed > spec.keepLast || backup.created().isBefore(oldest))) {
                    expired.add(backup);
                }
            } else if (backup.phase() == Phase.Failed) {
                failed++;
                if (failed > KEPT_FAILURES) {
                    expired.add(backup);
                }
            }
        }
        return expired;
    }
}
