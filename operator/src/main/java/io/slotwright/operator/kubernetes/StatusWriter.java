package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.client.CustomResource;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import java.util.List;
import java.util.Map;

/** Writes a resource's status if it has changed, whatever has become of its spec since it was read. */
final class StatusWriter {
    private StatusWriter() {}

    /** Tells whether it had changed. */
    static <S> boolean write(KubernetesClient client, CustomResource<?, S> resource, S status) {
        var json = client.getKubernetesSerialization();
        if (json.asJson(status).equals(json.asJson(resource.getStatus()))) {
            return false;
        }
        List<Map<String, Object>> patch = List.of(
                Map.of(
                        "op",
                        "test",
                        "path",
                        "/metadata/uid",
                        "value",
                        resource.getMetadata().getUid()),
                Map.of("op", "add", "path", "/status", "value", status));
        client.resource(resource).subresource("status").patch(PatchContext.of(PatchType.JSON), json.asJson(patch));
        resource.setStatus(status);
        return true;
    }
}
