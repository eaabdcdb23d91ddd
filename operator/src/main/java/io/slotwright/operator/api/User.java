package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Required;
import io.fabric8.generator.annotation.Size;

/** An ACL user, whose password comes from a Secret. */
public class User {
    @JsonPropertyDescription("The user's name. The name default and names that start with slotwright are taken.")
    @Required
    @Pattern("^[A-Za-z0-9][A-Za-z0-9_.-]{0,62}$")
    public String name = "";

    @JsonPropertyDescription("A Secret with the key password. Changing the password there rotates it.")
    @Required
    public String secretName = "";

    @JsonPropertyDescription(
            "Redis ACL rules for commands, keys and channels, such as: ~app:* &* +@all -@dangerous +cluster|slots")
    @Required
    @Size(max = 4096)
    @Pattern("^[ -~]+$")
    public String rules = "";
}
