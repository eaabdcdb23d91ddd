package io.slotwright.operator.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import io.fabric8.kubernetes.api.model.ObjectMetaBuilder;
import io.slotwright.operator.api.BackupStatus;
import io.slotwright.operator.api.BackupStatus.Phase;
import io.slotwright.operator.api.RedisBackup;
import io.slotwright.operator.api.ScheduleSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RetentionTest {
    private static final Instant NOW = Instant.parse("2026-06-10T00:00:00Z");

    /** Each letter is the phase of a backup that is a day older than the one before; D is Completed and being deleted. */
    private static List<Integer> expired(String phases, int keepLast, Integer maxAgeDays) {
        ScheduleSpec spec = new ScheduleSpec();
        spec.keepLast = keepLast;
        spec.maxAgeDays = maxAgeDays;
        List<RedisBackup> backups = IntStream.range(0, phases.length())
                .mapToObj(age -> backup(age, phases.charAt(age)))
                .toList();
        return Retention.expired(backups.reversed(), spec, NOW).stream()
                .map(backup -> Integer.valueOf(backup.getMetadata().getName()))
                .toList();
    }

    private static RedisBackup backup(int ageDays, char letter) {
        RedisBackup backup = new RedisBackup();
        backup.setMetadata(new ObjectMetaBuilder()
                .withName("" + ageDays)
                .withCreationTimestamp(NOW.minus(Duration.ofDays(ageDays)).toString())
                .withDeletionTimestamp(letter == 'D' ? NOW.toString() : null)
                .build());
        backup.setStatus(new BackupStatus());
        backup.getStatus().phase = letter == 'F' ? Phase.Failed : letter == 'R' ? Phase.Running : Phase.Completed;
        return backup;
    }

    @Test
    void onlyCompletedBackupsCountAsKept() {
        assertThat(expired("RCFCCC", 2, null)).containsExactly(4, 5);
        assertThat(expired("CCCC", 7, 2)).containsExactly(3);
    }

    @Test
    void theLastGoodOneStaysHoweverOld() {
        assertThat(expired("FFFFFCC", 1, 1)).containsExactly(3, 4, 6);
        assertThat(expired("DFC", 1, 1)).isEmpty();
    }
}
