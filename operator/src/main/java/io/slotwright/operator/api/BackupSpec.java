package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.crd.generator.annotation.PreserveUnknownFields;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import org.jspecify.annotations.Nullable;

/** One backup to take. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public class BackupSpec {
    @JsonPropertyDescription("The RedisCluster, in the same namespace.")
    @Required
    @Pattern(RedisCluster.NAME_PATTERN)
    public String cluster = "";

    @JsonPropertyDescription("Where the files go.")
    @Required
    public BackupStorage storage = new BackupStorage();

    @JsonPropertyDescription("A folder in the storage. The files go to PREFIX/NAMESPACE/CLUSTER/BACKUP-ID.")
    @Size(max = 256)
    @Pattern(BackupStorage.PATH)
    public @Nullable String prefix;

    @JsonPropertyDescription("What becomes of a completed backup's files when its RedisBackup is deleted.")
    @Default("Retain")
    public Persistence.Retention whenDeleted = Persistence.Retention.Retain;

    @JsonPropertyDescription("How often to start again after a failure, such as a failover in mid-backup.")
    @Default("3")
    @Min(0)
    @Max(10)
    public int retries = 3;

    @JsonPropertyDescription("A backup that is not complete so long after its creation has failed.")
    @Default("21600")
    @Min(1)
    @Max(604_800)
    public int timeoutSeconds = 21_600;

    @JsonPropertyDescription("A partial pod template, merged over that of the Job. Its container is called transfer.")
    @PreserveUnknownFields
    public @Nullable JsonNode podTemplate;
}
