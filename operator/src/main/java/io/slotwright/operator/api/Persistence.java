package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import org.jspecify.annotations.Nullable;

/** Whether and how data is kept on a volume. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public class Persistence {
    /** Which files a node writes. */
    public enum Files {
        None,
        RDB,
        AOF,
        Both
    }

    /** What becomes of a volume whose pod is no longer wanted. */
    public enum Retention {
        Retain,
        Delete
    }

    @JsonPropertyDescription("RDB takes snapshots, AOF logs every write, None uses no volume. RDB, AOF and Both may"
            + " replace each other at any time; None is fixed at creation.")
    @Default("None")
    public Files mode = Files.None;

    @JsonPropertyDescription(
            "The size of each volume. Volumes grow where the storage class allows it, and never shrink.")
    @Default("1Gi")
    @Size(max = 16)
    @Pattern("^[1-9][0-9]*(Mi|Gi|Ti|M|G|T)$")
    public String size = "1Gi";

    @JsonPropertyDescription("The storage class of new shards. Unset, it is the cluster's default.")
    public @Nullable String storageClassName;

    @JsonPropertyDescription("What becomes of the volumes when the RedisCluster is deleted.")
    @Default("Retain")
    public Retention whenDeleted = Retention.Retain;

    @JsonPropertyDescription("What becomes of the volumes of a drained shard or a removed follower.")
    @Default("Delete")
    public Retention whenScaled = Retention.Delete;

    public boolean usesVolume() {
        return mode != Files.None;
    }
}
