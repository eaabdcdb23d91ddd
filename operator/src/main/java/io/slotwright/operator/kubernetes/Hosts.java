package io.slotwright.operator.kubernetes;

import io.fabric8.kubernetes.api.model.Node;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The little that the operator needs of Kubernetes nodes. Watching them all would cost far more in a large cluster. */
final class Hosts {
    /** A host's zone, or its name if it has none, and whether it is being drained. */
    record Host(String domain, boolean cordoned, Instant readAt) {}

    private static final Duration KEEP = Duration.ofSeconds(10);

    private final KubernetesClient client;
    private final Map<String, Host> known = new ConcurrentHashMap<>();

    Hosts(KubernetesClient client) {
        this.client = client;
    }

    Host get(String name) {
        Instant now = Instant.now();
        known.values().removeIf(host -> host.readAt().plus(KEEP).isBefore(now));
        Host host = known.get(name);
        if (host == null) {
            host = read(name, now);
            known.put(name, host);
        }
        return host;
    }

    private Host read(String name, Instant now) {
        Node node;
        try {
            node = client.nodes().withName(name).get();
        } catch (KubernetesClientException e) {
            // An operator that is confined to its namespace may not read nodes.
            if (e.getCode() != HttpURLConnection.HTTP_FORBIDDEN) {
                throw e;
            }
            node = null;
        }
        if (node == null) {
            return new Host(name, false, now);
        }
        return new Host(
                node.getMetadata().getLabels().getOrDefault(PodTemplates.ZONE, name),
                Boolean.TRUE.equals(node.getSpec().getUnschedulable()),
                now);
    }
}
