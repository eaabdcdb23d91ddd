package io.slotwright.e2e.kubernetes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.slotwright.e2e.harness.Eventually;
import io.slotwright.e2e.harness.Programs;
import io.slotwright.e2e.harness.Programs.Outcome;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.awaitility.core.ConditionFactory;

/** kubectl in one namespace, against the cluster that KUBECONFIG names. */
record Kubectl(String namespace) {
    static final ObjectMapper JSON = new ObjectMapper();

    /** How long anything may take. It only decides how soon a broken test ends; -Dpatience=SECONDS shortens it. */
    static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("patience", 360));

    /** Each look starts a process, and pods start slowly on a busy machine. */
    static ConditionFactory patiently() {
        return Eventually.eventually().pollInterval(Duration.ofSeconds(1)).atMost(PATIENCE);
    }

    /** For a condition that cannot even be asked while a pod is away. */
    static ConditionFactory throughFailures() {
        return patiently().ignoreExceptionsInstanceOf(Throwable.class);
    }

    /** Makes the namespace, under the restricted Pod Security level. */
    Kubectl create() {
        apply("""
                apiVersion: v1
                kind: Namespace
                metadata: {name: %s, labels: {pod-security.kubernetes.io/enforce: restricted}}
                """.formatted(namespace));
        return this;
    }

    /** Fails the test unless kubectl succeeds. */
    String run(Object... arguments) {
        return succeeded(attempt(arguments));
    }

    Outcome attempt(Object... arguments) {
        Objects.requireNonNull(System.getenv("KUBECONFIG"), "these tests never use the current context; run make e2e");
        return Programs.run(Stream.concat(Stream.of("kubectl", "--namespace", namespace), Stream.of(arguments))
                .toArray());
    }

    void apply(String manifest) {
        succeeded(attemptWith(manifest, "apply"));
    }

    /** Runs a command that takes a manifest by -f. */
    Outcome attemptWith(String manifest, Object... arguments) {
        try {
            Path file = Files.writeString(Files.createTempFile("manifest", ".yaml"), manifest);
            try {
                return attempt(Stream.concat(Stream.of(arguments), Stream.of("-f", file))
                        .toArray());
            } finally {
                Files.delete(file);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    JsonNode get(Object... what) {
        String output = run(Stream.of(List.of("get", "-o", "json"), List.of(what))
                .flatMap(List::stream)
                .toArray());
        try {
            // Warnings come before the document.
            return JSON.readTree(output.substring(output.indexOf("{\n")));
        } catch (JsonProcessingException e) {
            throw new AssertionError(output, e);
        }
    }

    List<JsonNode> list(Object... what) {
        return get(what).path("items").valueStream().toList();
    }

    /** Makes or replaces a Secret. */
    void putSecret(String name, Map<String, String> entries) {
        apply(JSON.valueToTree(Map.of(
                        "apiVersion", "v1", "kind", "Secret", "metadata", Map.of("name", name), "stringData", entries))
                .toString());
    }

    String secret(String name, String key) {
        return new String(
                Base64.getDecoder()
                        .decode(get("secret", name).path("data").path(key).asText()),
                UTF_8);
    }

    private static String succeeded(Outcome outcome) {
        assertThat(outcome.status()).as("kubectl printed %s", outcome.output()).isZero();
        return outcome.output();
    }
}
