package io.slotwright.operator.api;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import io.fabric8.kubernetes.api.model.networking.v1.NetworkPolicyPeer;
import java.util.List;

/** Who may reach the pods, besides each other and the operator. */
public class NetworkAccess {
    @JsonPropertyDescription(
            "Who may reach the client ports, as NetworkPolicy peers. Empty means every pod of the" + " namespace.")
    public List<NetworkPolicyPeer> clients = List.of();

    @JsonPropertyDescription("Who may reach the metrics port, as NetworkPolicy peers. Empty means anyone.")
    public List<NetworkPolicyPeer> monitoring = List.of();
}
