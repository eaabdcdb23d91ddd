package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import org.jspecify.annotations.Nullable;

/** When to take backups, and how many to keep. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public class ScheduleSpec {
    @JsonPropertyDescription("A cron line of five fields, such as 0 3 * * *. Of several missed times only the last is"
            + " made up for, and no backup starts while the one before it runs.")
    @Required
    @Size(max = 128)
    public String schedule = "";

    @JsonPropertyDescription("The time zone of the schedule, such as Europe/Paris.")
    @Default("UTC")
    @Size(max = 64)
    public String timeZone = "UTC";

    @JsonPropertyDescription("While true, no backup is started and none is deleted.")
    @Default("false")
    public boolean suspend;

    @JsonPropertyDescription("How many completed backups to keep. Older ones are deleted with their files.")
    @Default("7")
    @Min(1)
    @Max(1000)
    public int keepLast = 7;

    @JsonPropertyDescription("Also deletes backups older than this, but never the last completed one.")
    @Min(1)
    @Max(36_500)
    public @Nullable Integer maxAgeDays;

    @JsonPropertyDescription("The spec of each RedisBackup.")
    @Required
    public BackupSpec backup = new BackupSpec();
}
