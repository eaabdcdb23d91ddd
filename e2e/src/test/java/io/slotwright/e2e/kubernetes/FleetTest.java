package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One operator and many clusters. */
@Tag("full")
class FleetTest {
    private static final String SMALL =
            "followersPerShard: 0, resources: {requests: {cpu: 10m}, limits: {memory: 192Mi}}";

    @RegisterExtension
    final Sandbox sandbox = new Sandbox();

    @Test
    void fiftyClustersFitIn256MibCauseNoWriteWhenIdleAndDoNotWaitForTheSick() {
        Pod operator = new Pod(Operator.pods().getFirst());
        assertThat(operator.json()
                        .at("/spec/containers/0/resources/limits/memory")
                        .asText())
                .isEqualTo("256Mi");
        for (int first = 0; first < 50; first += 10) {
            sandbox.kubectl.apply(IntStream.range(first, first + 10)
                    .mapToObj(i -> Cache.manifest("cache" + i, SMALL))
                    .collect(Collectors.joining("---\n")));
            sandbox.kubectl.run("wait", "--for=condition=Ready", "rdc", "--all", "--timeout=6m");
        }
        ApiWrites.assertNoneFor(Duration.ofSeconds(20));

        // Each of these now costs its round a full timeout.
        new Faults(sandbox)
                .drop(IntStream.range(1, 21)
                        .mapToObj(i ->
                                sandbox.cache("cache" + i).pods().getFirst().ip())
                        .collect(Collectors.joining(", ", "ip daddr { ", " } tcp dport 6379")));
        sandbox.cache("cache20").awaitCondition("Degraded", "PrimaryUnreachable");
        Cache healthy = sandbox.cache("cache0");
        Pod pod = healthy.pods().getFirst();
        healthy.patch("config: {hz: 11}");
        patiently()
                .atMost(Duration.ofSeconds(5))
                .pollInterval(Duration.ofMillis(50))
                .until(() -> healthy.ask(pod, jedis -> jedis.configGet("hz")).containsValue("11"));

        System.out.print(Operator.KUBECTL.run("exec", operator, "--", "grep", "-E", "VmHWM|VmRSS", "/proc/1/status"));
        assertThat(new Pod(Operator.KUBECTL.get("pod", operator)).restarts()).isEqualTo(operator.restarts());
    }
}
