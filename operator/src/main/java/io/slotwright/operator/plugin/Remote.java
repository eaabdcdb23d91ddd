package io.slotwright.operator.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.slotwright.operator.act.Statuses;
import io.slotwright.operator.api.ClusterSpec;
import io.slotwright.operator.api.ClusterStatus;
import io.slotwright.operator.api.RedisCluster;
import io.slotwright.operator.api.Tls;
import io.slotwright.operator.kubernetes.Names;
import io.slotwright.operator.link.Certificates;
import io.slotwright.operator.link.Connector;
import io.slotwright.operator.link.Connector.Login;
import io.slotwright.operator.link.NodeLink;
import io.slotwright.operator.observe.MemberId;
import io.slotwright.operator.settings.Acl;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/** One RedisCluster, reached through the API server alone. Nodes are asked as its clients ask them, as the user default. */
final class Remote {
    /** A member's pod. */
    record Pod(String name, int shard, boolean labelledPrimary, boolean ready, String ip, String host) {
        static Pod of(JsonNode pod) {
            JsonNode labels = pod.at("/metadata/labels");
            return new Pod(
                    pod.at("/metadata/name").asText(),
                    labels.path(Names.SHARD).asInt(MemberId.SENTINELS),
                    labels.path(Names.ROLE).asText().equals(Names.PRIMARY),
                    pod.at("/status/conditions")
                            .valueStream()
                            .anyMatch(each -> each.path("type").asText().equals("Ready")
                                    && each.path("status").asText().equals("True")),
                    pod.at("/status/podIP").asText(),
                    pod.at("/spec/nodeName").asText());
        }

        boolean sentinel() {
            return shard == MemberId.SENTINELS;
        }
    }

    static final Duration TIMEOUT = Duration.ofSeconds(10);

    private static final String KIND = "redisclusters.slotwright.io";
    private static final int TUNNELS_AT_ONCE = 8;

    final Kubectl kubectl;
    final String name;
    private RedisCluster resource;
    private @Nullable Connector connector;

    Remote(Kubectl kubectl, String name) {
        if (!name.matches(RedisCluster.NAME_PATTERN)) {
            throw new PluginException("'" + name + "' cannot be the name of a RedisCluster");
        }
        this.kubectl = kubectl;
        this.name = name;
        resource = read(kubectl, name);
    }

    private static RedisCluster read(Kubectl kubectl, String name) {
        return Kubectl.JSON.convertValue(kubectl.get(KIND, name), RedisCluster.class);
    }

    /** Also reads the password anew when it is next needed, since it may have been rotated. */
    synchronized void refresh() {
        resource = read(kubectl, name);
        connector = null;
    }

    RedisCluster resource() {
        return resource;
    }

    ClusterSpec spec() {
        return resource.getSpec();
    }

    ClusterStatus status() {
        return Objects.requireNonNullElseGet(resource.getStatus(), ClusterStatus::new);
    }

    boolean isReady() {
        return status().holds(ClusterStatus.READY)
                && status().observedGeneration == resource.getMetadata().getGeneration();
    }

    /** What the operator is doing or waiting for. */
    String operation() {
        return status().observedGeneration == resource.getMetadata().getGeneration()
                ? status().state + ": " + Statuses.message(status(), ClusterStatus.READY)
                : "waiting for the operator to see the spec";
    }

    void patchSpec(Map<String, ?> changes) {
        kubectl.run(
                "",
                "patch",
                KIND,
                name,
                "--type=merge",
                "--patch=" + Kubectl.JSON.valueToTree(Map.of("spec", changes)));
    }

    List<Pod> pods() {
        return kubectl.list("pods", "--selector=" + Names.CLUSTER + "=" + name + "," + Names.SHARD).stream()
                .map(Pod::of)
                .sorted(Comparator.comparingInt(Pod::shard).thenComparing(Pod::name))
                .toList();
    }

    Pod pod(List<Pod> pods, String podName) {
        return pods.stream()
                .filter(pod -> pod.name().equals(podName))
                .findFirst()
                .orElseThrow(() -> new PluginException(name + " has no pod " + podName));
    }

    <T> T ask(Pod pod, Duration timeout, Function<NodeLink, T> question) {
        Connector login = connector();
        try (Kubectl.Tunnel tunnel =
                        kubectl.forward(pod.name(), pod.sentinel() ? Names.SENTINEL_PORT : Names.CLIENT_PORT);
                NodeLink link = login.open(tunnel.address(), timeout)) {
            return question.apply(link);
        }
    }

    /** Each tunnel is a process, so only a few are open at once. */
    static <T> List<T> forEach(List<Pod> pods, Function<Pod, T> work) {
        try (ExecutorService threads = Executors.newFixedThreadPool(TUNNELS_AT_ONCE)) {
            return pods.stream()
                    .map(pod -> CompletableFuture.supplyAsync(() -> work.apply(pod), threads))
                    .toList()
                    .stream()
                    .map(CompletableFuture::join)
                    .toList();
        }
    }

    private synchronized Connector connector() {
        if (connector == null) {
            Login login = spec().auth.enabled
                    ? new Login(
                            Acl.DEFAULT_USER,
                            new String(entry(secret(Names.of(resource).connectionSecret()), "password"), UTF_8))
                    : null;
            connector = new Connector(login, tls(spec().tls));
        }
        return connector;
    }

    private @Nullable SSLContext tls(@Nullable Tls tls) {
        if (tls == null) {
            return null;
        }
        JsonNode secret = secret(tls.secretName);
        try {
            return Certificates.context(entry(secret, "ca.crt"), entry(secret, "tls.crt"), entry(secret, "tls.key"));
        } catch (GeneralSecurityException | IOException e) {
            throw new PluginException("the Secret " + tls.secretName + " does not hold a certificate and its key", e);
        }
    }

    /** The name comes from a spec that somebody else may have written, so it must not pass for a flag. */
    private JsonNode secret(String secretName) {
        return kubectl.get("secret/" + secretName);
    }

    private static byte[] entry(JsonNode secret, String key) {
        return Base64.getDecoder().decode(secret.path("data").path(key).asText());
    }
}
