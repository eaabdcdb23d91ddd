package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.generator.annotation.Default;
import java.util.Map;

/** Access from outside Kubernetes, through a Service for each member. */
public class ExternalAccess {
    /** The kind of Service. */
    public enum Type {
        LoadBalancer,
        NodePort
    }

    @JsonPropertyDescription("With LoadBalancer a member announces its balancer's address to clients. With NodePort"
            + " it announces its host's address and node ports, which the other members then use too.")
    @Default("LoadBalancer")
    public Type type = Type.LoadBalancer;

    @JsonPropertyDescription("Annotations for each of these Services.")
    public Map<String, String> annotations = Map.of();
}
