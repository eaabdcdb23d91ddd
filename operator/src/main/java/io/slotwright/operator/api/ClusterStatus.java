package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonIgnoreProperties;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.api.model.Condition;
import io.fabric8.kubernetes.model.annotation.LabelSelector;
import io.fabric8.kubernetes.model.annotation.StatusReplicas;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What the operator last saw. It holds nothing that changes while the cluster is idle. */
@JsonInclude(JsonInclude.Include.NON_NULL)
@JsonIgnoreProperties(ignoreUnknown = true)
public class ClusterStatus {
    public static final String AVAILABLE = "Available";
    public static final String READY = "Ready";
    public static final String PROGRESSING = "Progressing";
    public static final String DEGRADED = "Degraded";

    /** One shard. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record ShardStatus(
            @JsonPropertyDescription("The shard's number.") int index,

            @JsonPropertyDescription("The pod that last led the shard.") @Nullable
            String primary,

            @JsonPropertyDescription("How many followers are in sync.")
            int followersInSync,

            @JsonPropertyDescription("How many slots the shard serves.")
            int slots) {}

    /** A move of slots that is under way. */
    public record Resharding(
            @JsonPropertyDescription("Slots that still have to move.")
            int remaining,

            @JsonPropertyDescription("Slots that had to move at the start.")
            int total,

            @JsonPropertyDescription("Slots moved, of the total.")
            String progress) {}

    /** A loss of every copy of some data. */
    public record DataLoss(
            @JsonPropertyDescription("When the operator served the slots again, empty.")
            String time,

            @JsonPropertyDescription("What was lost.") String message) {}

    @JsonPropertyDescription("The generation of the spec that this status describes.")
    public long observedGeneration;

    @JsonPropertyDescription("Available: every slot is served. Ready: the spec is met. Progressing: the operator is"
            + " working towards it. Degraded: something is broken. The runbook explains each reason.")
    public List<Condition> conditions = List.of();

    @JsonPropertyDescription("The reason of the condition Ready, or Ready.")
    public String state = "";

    @JsonPropertyDescription("How many shards there are.")
    @StatusReplicas
    public int replicas;

    @JsonPropertyDescription("Selects one pod per shard, its primary, for a HorizontalPodAutoscaler.")
    @LabelSelector
    public @Nullable String selector;

    @JsonPropertyDescription("Healthy nodes, of the nodes that there should be.")
    public String readyNodes = "";

    @JsonPropertyDescription("Each shard.")
    public List<ShardStatus> shards = List.of();

    @JsonPropertyDescription("Present while slots move.")
    public @Nullable Resharding resharding;

    @JsonPropertyDescription("Whether every slot has ever been served. From then on a slot without a copy is a loss.")
    public boolean formed;

    @JsonPropertyDescription("The last time that every copy of a shard was lost.")
    public @Nullable DataLoss lastDataLoss;

    @JsonPropertyDescription("How far spec.bootstrap is.")
    public @Nullable BootstrapStatus bootstrap;

    public Optional<Condition> condition(String type) {
        return conditions.stream().filter(each -> each.getType().equals(type)).findFirst();
    }

    public boolean holds(String type) {
        return condition(type).filter(each -> each.getStatus().equals("True")).isPresent();
    }
}
