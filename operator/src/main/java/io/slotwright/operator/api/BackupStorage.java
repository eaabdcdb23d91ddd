package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.ValidationRule;
import org.jspecify.annotations.Nullable;

/** Where RDB files lie. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(value = "has(self.s3) != has(self.volume)", message = "storage takes one of s3 and volume")
public class BackupStorage {
    /** Names separated by slashes. None starts with a dot, so a path cannot climb out of its storage. */
    public static final String PATH = "^[\\w][\\w.=@+-]*(/[\\w][\\w.=@+-]*)*$";

    /** A bucket. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public static class S3 {
        @JsonPropertyDescription("The bucket, which must exist.")
        @Required
        @Pattern("^[a-zA-Z0-9][\\w.-]{1,254}$")
        public String bucket = "";

        @JsonPropertyDescription("The URL of an S3-compatible server, which is addressed path-style. Unset, it is AWS.")
        @Pattern("^https?://[^\\s@]+$")
        public @Nullable String endpoint;

        @JsonPropertyDescription("The region that requests are signed for.")
        @Default("us-east-1")
        @Pattern("^[\\w-]+$")
        public String region = "us-east-1";

        @JsonPropertyDescription("A Secret with AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, and ca.crt if the server"
                + " has a private authority. Unset, the AWS SDK looks for the pod's own role.")
        public @Nullable String secretName;
    }

    /** A claim. */
    public static class Volume {
        @JsonPropertyDescription("A PersistentVolumeClaim in the same namespace.")
        @Required
        public String claimName = "";
    }

    @JsonPropertyDescription("S3-compatible storage.")
    public @Nullable S3 s3;

    @JsonPropertyDescription("A volume.")
    public @Nullable Volume volume;
}
