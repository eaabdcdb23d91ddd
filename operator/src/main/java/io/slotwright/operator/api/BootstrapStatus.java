package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import org.jspecify.annotations.Nullable;

/** How far a restore or an import is. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public record BootstrapStatus(
        @JsonPropertyDescription("Clients may write once it is Completed, Skipped or Abandoned, which are final.")
        Phase phase,

        @JsonPropertyDescription("What it is doing, or what is wrong.")
        String message,

        @JsonPropertyDescription("Of an import: the bytes of the source's replication streams not yet applied.")
        @Nullable
        Long lagBytes) {
    /** Retrying names a fault, and is left as soon as that is gone. */
    public enum Phase {
        Pending,
        Loading,
        Following,
        CuttingOver,
        Retrying,
        Completed,
        /** The nodes held data already. */
        Skipped,
        /** spec.bootstrap was removed before the end. */
        Abandoned;

        public boolean ended() {
            return this == Completed || this == Skipped || this == Abandoned;
        }
    }

    public static BootstrapStatus of(Phase phase, String message) {
        return new BootstrapStatus(phase, message, null);
    }
}
