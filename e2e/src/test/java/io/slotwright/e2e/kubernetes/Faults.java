package io.slotwright.e2e.kubernetes;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.Programs.Outcome;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;

/** Things that go wrong. Most need the private Kubernetes, and skip the test on any other. All are undone at its end. */
record Faults(Sandbox sandbox) {
    static final List<String> HOSTS = List.of("node1", "node2", "node3");
    static final String NEXT_IMAGE = "localhost/slotwright-node:next";

    /** kill -9 of the server. Its container starts again, in the same pod. */
    void crash(Pod pod) {
        String container =
                pod.json().at("/status/containerStatuses/0/containerID").asText();
        node("crash", pod.host(), container.replace("containerd://", ""));
    }

    /** The pods vanish with no chance to hand over. */
    void destroy(Pod... pods) {
        Stream.of(pods).parallel().forEach(this::crash);
        sandbox.kubectl.run(Stream.concat(Stream.of("delete", "pod", "--force", "--grace-period=0"), Stream.of(pods))
                .toArray());
    }

    void deleteWithVolume(Pod pod) {
        sandbox.kubectl.run("delete", "pvc", "data-" + pod, "--wait=false");
        destroy(pod);
    }

    /** Returns the way to bring the power back. */
    Runnable cutPower(String host) {
        node("stop", host);
        AtomicBoolean off = new AtomicBoolean(true);
        Runnable restore = () -> {
            if (off.getAndSet(false)) {
                node("start", host);
                sandbox.kubectl.run("wait", "--for=condition=Ready", "node/" + host, "--timeout=3m");
            }
        };
        sandbox.atEnd(restore::run);
        return restore;
    }

    /** Drops the packets that this nftables expression matches, on every host. */
    void drop(String match) {
        addRule("drop", match);
    }

    /** Makes the connections that match seem to come from a host, as a proxy beside each pod would. */
    void hideSources(String match) {
        addRule("mask", match);
    }

    private void addRule(String kind, String match) {
        HOSTS.forEach(host -> node(kind, host, match));
        sandbox.atEnd(this::mendNetwork);
    }

    void mendNetwork() {
        HOSTS.forEach(host -> node("clear", host));
    }

    /** The next pod on that host gets the address that this one had. */
    void reuseAddressOf(Pod gone) {
        node("offer", gone.host(), gone.ip());
    }

    /** New pods get addresses of these IP versions: 4, 6 or 46. */
    void givePodsAddresses(String versions) {
        HOSTS.forEach(host -> node("family", host, versions));
        sandbox.atEnd(() -> HOSTS.forEach(host -> node("family", host, "4")));
    }

    /** Gives the node image a second name. */
    void publishNextImage() {
        kube("tag", "localhost/slotwright-node:dev", NEXT_IMAGE);
    }

    /** Asks as kubectl drain does. */
    Outcome evict(Pod pod) {
        return sandbox.kubectl.attemptWith(
                "{\"apiVersion\": \"policy/v1\", \"kind\": \"Eviction\", \"metadata\": {\"name\": \"" + pod + "\"}}",
                "create",
                "--raw",
                "/api/v1/namespaces/" + sandbox.kubectl.namespace() + "/pods/" + pod + "/eviction");
    }

    private static void node(String verb, String host, String... more) {
        kube(Stream.concat(Stream.of("node", verb, host.replace("node", "")), Stream.of(more))
                .toArray());
    }

    private static void kube(Object... arguments) {
        assumeTrue(System.getenv("KUBE_INSIDE") != null, "needs the private Kubernetes");
        Programs.output(Stream.concat(Stream.of(Programs.ROOT.resolve("e2e/kube/kube")), Stream.of(arguments))
                .toArray());
    }
}
