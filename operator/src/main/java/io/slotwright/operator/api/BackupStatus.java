package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

/** How far a backup is. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public class BackupStatus {
    /** Completed and Failed are final. */
    public enum Phase {
        Pending,
        Running,
        Completed,
        Failed;

        public boolean ended() {
            return this == Completed || this == Failed;
        }
    }

    @JsonPropertyDescription("Completed means that every file and the manifest are stored. It and Failed are final.")
    public Phase phase = Phase.Pending;

    @JsonPropertyDescription("What it waits for, what it stored, or why it failed.")
    public String message = "";

    @JsonPropertyDescription("The folder in the storage that holds manifest.json and the RDB files.")
    public @Nullable String path;

    @JsonPropertyDescription("When it was completed or failed.")
    public @Nullable String endTime;

    @JsonPropertyDescription("The size of all files.")
    public @Nullable Long bytes;

    @JsonPropertyDescription("Of a failed backup: whether its files and unfinished uploads have been removed.")
    public @Nullable Boolean cleanedUp;
}
