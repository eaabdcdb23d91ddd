package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

/** What a schedule has done. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public class ScheduleStatus {
    @JsonPropertyDescription("The scheduled time of the last backup that was started.")
    public @Nullable String lastScheduleTime;

    @JsonPropertyDescription("When the next backup is due.")
    public @Nullable String nextScheduleTime;

    @JsonPropertyDescription("The newest RedisBackup that is Completed.")
    public @Nullable String lastCompleted;

    @JsonPropertyDescription("What is wrong with the schedule or its last backup, if anything.")
    public @Nullable String problem;
}
