package io.slotwright.e2e.kubernetes;

import static org.assertj.core.api.Assertions.assertThat;

import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.Programs.Outcome;
import java.util.Objects;
import java.util.stream.Stream;

/** {@code kubectl slotwright}, found by kubectl on the PATH as it is for a user. */
record Plugin(Kubectl kubectl) {
    Outcome attempt(Object... arguments) {
        String path = Programs.ROOT.resolve("target/dist/bin") + ":" + System.getenv("PATH");
        Objects.requireNonNull(System.getenv("KUBECONFIG"), "these tests never use the current context; run make e2e");
        return Programs.run(Stream.concat(
                        Stream.of(
                                "env",
                                "PATH=" + path,
                                "kubectl",
                                "slotwright",
                                arguments[0],
                                "-n",
                                kubectl.namespace()),
                        Stream.of(arguments).skip(1))
                .toArray());
    }

    String run(Object... arguments) {
        Outcome outcome = attempt(arguments);
        System.out.print(outcome.output());
        assertThat(outcome.status()).as(outcome.output()).isZero();
        return outcome.output();
    }
}
