package io.slotwright.e2e.kubernetes;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Gives each test a running operator and a restricted namespace of its own. After a failure it prints what a person
 * would look at first. Use it as {@code @RegisterExtension final Sandbox sandbox = new Sandbox();}.
 */
final class Sandbox implements BeforeEachCallback, AfterEachCallback {
    final Kubectl kubectl = new Kubectl("test-" + UUID.randomUUID().toString().substring(0, 8));
    private final List<AutoCloseable> toClose = new ArrayList<>();
    private final Instant started = Instant.now();

    /** Applies nothing. */
    Cache cache(String name) {
        return new Cache(kubectl, name, toClose);
    }

    /** A cluster named cache, ready and with seeded keys. */
    Cache seeded(String spec) {
        return cache("cache").apply(spec).awaitReady().seed();
    }

    /** Runs when the test ends, the last given first. */
    void atEnd(AutoCloseable cleanUp) {
        toClose.add(cleanUp);
    }

    @Override
    public void beforeEach(ExtensionContext context) {
        System.out.println("--- " + context.getRequiredTestMethod().getName());
        Operator.ensureInstalled();
        kubectl.create();
    }

    @Override
    public void afterEach(ExtensionContext context) throws Exception {
        context.getExecutionException().ifPresent(this::diagnose);
        try {
            for (AutoCloseable each : toClose.reversed()) {
                each.close();
            }
        } finally {
            // Nothing is worth a handover now, and the next test needs the cores.
            kubectl.attempt("delete", "rdc,statefulsets", "--all", "--wait=false");
            kubectl.attempt("delete", "pods", "--all", "--grace-period=1", "--wait=false");
            kubectl.attempt("delete", "namespace", kubectl.namespace(), "--wait=false");
        }
        System.out.printf(
                "--- %s %s after %d s%n",
                context.getRequiredTestMethod().getName(),
                context.getExecutionException().isPresent() ? "FAILED" : "passed",
                Duration.between(started, Instant.now()).toSeconds());
    }

    private void diagnose(Throwable failure) {
        System.out.println(failure);
        print(kubectl, "get", "rdc,pods", "-o", "wide");
        print(
                kubectl,
                "get",
                "rdc",
                "-o",
                "jsonpath={range .items[*].status.conditions[*]}{.type}={.status} {.reason}: {.message}{'\\n'}{end}");
        print(kubectl, "get", "events", "--field-selector", "type=Warning");
        print(kubectl, "logs", "-l", "slotwright.io/cluster", "--prefix", "--tail=25", "--ignore-errors");
        print(Operator.KUBECTL, "get", "pods", "-o", "wide");
        print(Operator.KUBECTL, "logs", Operator.DEPLOYMENT, "--tail=60");
    }

    private static void print(Kubectl in, Object... arguments) {
        System.out.println("$ kubectl " + Arrays.toString(arguments) + "\n"
                + in.attempt(arguments).output());
    }
}
