package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.crd.generator.annotation.PreserveUnknownFields;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The data that a new cluster starts with. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(
        value = "has(self.restore) != has(self.__import__)",
        message = "bootstrap takes one of restore and import")
public class Bootstrap {
    /** Files to load. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    @ValidationRule(
            value = "has(self.backupName) ? !has(self.storage) && !has(self.path) && !has(self.files)"
                    + " : has(self.storage) && has(self.path) != has(self.files)",
            message = "restore takes backupName, or storage with one of path and files")
    public static class Restore {
        @JsonPropertyDescription("A RedisBackup in the same namespace.")
        public @Nullable String backupName;

        @JsonPropertyDescription("Where the files are, if no RedisBackup names them.")
        public @Nullable BackupStorage storage;

        @JsonPropertyDescription("The folder in the storage that holds a backup's manifest.json.")
        @Size(max = 1024)
        @Pattern(BackupStorage.PATH)
        public @Nullable String path;

        @JsonPropertyDescription("RDB files in the storage, made by Redis or Valkey. Of two equal keys the later wins.")
        @Size(min = 1, max = 1000)
        public @Nullable List<String> files;
    }

    /** A running server to follow. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public static class Import {
        @JsonPropertyDescription("host:port of any node of the Redis or Valkey. The others are found through it.")
        @Required
        @Size(max = 260)
        @Pattern("^([\\w.-]+|\\[[0-9a-fA-F:.]+\\]):[0-9]{1,5}$")
        public String address = "";

        @JsonPropertyDescription("A Secret with the source's password, and its username unless that is default.")
        public @Nullable String secretName;

        @JsonPropertyDescription("Turns TLS on: a Secret with ca.crt, and tls.crt and tls.key if the source asks for a"
                + " certificate.")
        public @Nullable String tlsSecretName;

        @JsonPropertyDescription("Set it once clients have stopped writing to the source. When lag is zero and the"
                + " source has stayed quiet, the import ends and this cluster takes writes.")
        @Default("false")
        public boolean cutover;
    }

    @JsonPropertyDescription("Loads a backup or plain RDB files, whatever mode and shard count they came from.")
    public @Nullable Restore restore;

    @JsonProperty("import")
    @JsonPropertyDescription("Follows a running Redis or Valkey by replication, until the cut-over.")
    public @Nullable Import liveImport;

    @JsonPropertyDescription("A partial pod template, merged over that of the Job. Its container is called transfer.")
    @PreserveUnknownFields
    public @Nullable JsonNode podTemplate;
}
