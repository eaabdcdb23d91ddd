package io.slotwright.e2e.kubernetes;

import static io.slotwright.e2e.kubernetes.Kubectl.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;

/** The API server's own count of requests to write what the operator manages, those that change nothing included. */
final class ApiWrites {
    private static final Pattern COUNTER = Pattern.compile("apiserver_request_total\\{.*resource=\""
            + "(redisclusters|statefulsets|services|secrets|configmaps|poddisruptionbudgets|networkpolicies)"
            + "\".*verb=\"(APPLY|PATCH|POST|PUT|DELETE)\".*");

    private ApiWrites() {}

    /** Kubernetes' controllers may still be catching up at first, so it waits for one such quiet stretch. */
    static void assertNoneFor(Duration quiet) {
        AtomicReference<List<String>> last = new AtomicReference<>(counters());
        patiently()
                .atMost(quiet.multipliedBy(6))
                .pollInterval(quiet.dividedBy(3))
                .during(quiet)
                .untilAsserted(() -> {
                    List<String> now = counters();
                    assertThat(now).isNotEmpty().isEqualTo(last.getAndSet(now));
                });
    }

    private static List<String> counters() {
        return Operator.KUBECTL
                .run("get", "--raw", "/metrics")
                .lines()
                .filter(COUNTER.asMatchPredicate())
                .toList();
    }
}
