package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.fasterxml.jackson.databind.JsonNode;
import io.fabric8.crd.generator.annotation.PreserveUnknownFields;
import io.fabric8.generator.annotation.Default;
import io.fabric8.generator.annotation.Max;
import io.fabric8.generator.annotation.Min;
import io.fabric8.generator.annotation.Pattern;
import io.fabric8.generator.annotation.Size;
import io.fabric8.generator.annotation.ValidationRule;
import io.fabric8.kubernetes.api.model.IntOrString;
import io.fabric8.kubernetes.api.model.ResourceRequirements;
import io.fabric8.kubernetes.model.annotation.SpecReplicas;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the user asks for. The operator never writes it. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@ValidationRule(value = "self.mode == 'Cluster' || self.replicas == 1", message = SpecRules.ONE_SHARD)
@ValidationRule(value = "!self.hibernated || self.persistence.mode != 'None'", message = SpecRules.HIBERNATION)
@ValidationRule(value = "self.mode == 'Cluster' || !has(self.external)", message = SpecRules.EXTERNAL)
@ValidationRule(value = "self.mode == oldSelf.mode", message = SpecRules.MODE_FIXED)
@ValidationRule(
        value = "(self.persistence.mode == 'None') == (oldSelf.persistence.mode == 'None')",
        message = SpecRules.VOLUME_FIXED)
@ValidationRule(value = "has(self.tls) == has(oldSelf.tls)", message = "spec.tls cannot be added or removed later")
@ValidationRule(
        value = "!has(self.bootstrap) || has(oldSelf.bootstrap)",
        message = "spec.bootstrap cannot be added later")
public class ClusterSpec {
    /** What to do when every copy of a shard is gone. */
    public enum Recovery {
        ServeEmpty,
        Wait
    }

    @JsonPropertyDescription("Cluster shards the keys and needs a cluster client. Sentinel and Standalone have one"
            + " shard and take any client. Fixed at creation.")
    @Default("Cluster")
    public Mode mode = Mode.Cluster;

    @JsonPropertyDescription("The number of shards. A change moves slots while clients keep working.")
    @SpecReplicas
    @Default("1")
    @Min(1)
    @Max(500)
    public int replicas = 1;

    @JsonPropertyDescription("Copies beside each shard's primary. May change at any time.")
    @Default("1")
    @Min(0)
    @Max(8)
    public int followersPerShard = 1;

    @JsonPropertyDescription("The number of sentinels, in mode Sentinel. Their quorum is a majority.")
    @Default("3")
    @Min(3)
    @Max(9)
    public int sentinels = 3;

    @JsonPropertyDescription("The node image. Unset, it is the one that the operator was installed with. A change"
            + " restarts the nodes one at a time.")
    @Pattern("^[^\\s]+$")
    public @Nullable String image;

    @JsonPropertyDescription("CPU and memory of each data node; maxmemory follows the memory limit. Unset, a node"
            + " requests 100m of CPU and is limited to 512Mi. A change restarts the nodes one at a time.")
    public @Nullable ResourceRequirements resources;

    @JsonPropertyDescription("Whether and how data is kept on a volume.")
    @Default("{}")
    public Persistence persistence = new Persistence();

    @JsonPropertyDescription("Redis options by name; quote yes and no. Most apply at once, the rest restart the nodes"
            + " one at a time. An option that is removed returns to its default.")
    @Size(max = 200)
    public Map<String, IntOrString> config = Map.of();

    @JsonPropertyDescription("A partial pod template, merged over the operator's: maps by key, and lists whose items"
            + " have a name by that name. The server's container is called node. A change restarts the nodes one at"
            + " a time.")
    @PreserveUnknownFields
    public @Nullable JsonNode podTemplate;

    @JsonPropertyDescription("When every copy of a shard is lost, ServeEmpty serves its slots again without their"
            + " keys, and Wait leaves them down. Status reports the loss either way.")
    @Default("ServeEmpty")
    public Recovery recovery = Recovery.ServeEmpty;

    @JsonPropertyDescription("The operator changes nothing while this is true, and still reports status.")
    @Default("false")
    public boolean paused;

    @JsonPropertyDescription("Stops every pod and keeps the volumes. Needs persistence.")
    @Default("false")
    public boolean hibernated;

    @JsonPropertyDescription("Any new value, such as the current time, restarts the nodes one at a time.")
    @Size(max = 64)
    public @Nullable String restartedAt;

    @JsonPropertyDescription("The password of the user default.")
    @Default("{}")
    public Auth auth = new Auth();

    @JsonPropertyDescription("Further users. Changes apply without a restart.")
    @Size(max = 100)
    public List<User> users = List.of();

    @JsonPropertyDescription("TLS for clients, bus and replication. It cannot be added or removed later.")
    public @Nullable Tls tls;

    @JsonPropertyDescription("When set, a NetworkPolicy closes the pods to all but each other, the operator and the"
            + " peers named here.")
    public @Nullable NetworkAccess networkPolicy;

    @JsonPropertyDescription("Access from outside Kubernetes, in mode Cluster: a Service for each member, whose"
            + " address the member announces.")
    public @Nullable ExternalAccess external;

    @JsonPropertyDescription("Redirect clients to the pods' DNS names instead of their addresses, as clients that"
            + " check TLS host names need. A change restarts the nodes one at a time.")
    @Default("false")
    public boolean announceHostnames;

    @JsonPropertyDescription(
            "Fills the new cluster from a backup or from a running Redis, once. It takes no writes until"
                    + " then. This cannot be added later; removing it before the end opens the cluster with what it has.")
    public @Nullable Bootstrap bootstrap;
}
