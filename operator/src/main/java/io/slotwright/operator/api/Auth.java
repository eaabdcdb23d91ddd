package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import org.jspecify.annotations.Nullable;

/** The password of the user {@code default}. */
@JsonInclude(JsonInclude.Include.NON_NULL)
public class Auth {
    @JsonPropertyDescription("False lets any client that reaches the port in without a password.")
    @Default("true")
    public boolean enabled = true;

    @JsonPropertyDescription("A Secret of yours with the key password. Unset, a password is generated into the Secret"
            + " NAME-connection, and editing it there rotates it.")
    public @Nullable String secretName;

    @JsonPropertyDescription("How long a replaced password keeps working, for every user.")
    @Default("600")
    @Min(0)
    @Max(2_592_000)
    public int rotationOverlapSeconds = 600;
}
